// The proof is about an edit of the JSON netlist, and Yosys gets that edit as RTLIL. So Yosys writes out what it then
// holds, which must be the proved design: port for port, cell for cell, and net for net.

import type { Design } from '../../design/design.js';
import { compareModules } from '../compare.js';
import { demand, Unproved } from '../unproved.js';
import { CheckError } from '../../support/errors.js';

const REMEDY = 'This is a fault in mulsmith or Yosys: please report it. "mulsmith map" on a JSON netlist avoids it.';

/** Throws a `CheckError` unless the modules of these names are the same in both designs. */
export function checkHeld(proved: Design, names: readonly string[], held: Design): void {
  for (const name of names) {
    try {
      demand(held.modules.has(name), 'the module is missing');
      compareModules(proved.modules.get(name)!, held.modules.get(name)!, new Set(), new Set(), { cells: new Map() });
    } catch (error) {
      if (!(error instanceof Unproved)) throw error;
      const problem = `Yosys does not hold the design that was proved: ${error.message}.`;
      throw new CheckError('splice-differs', problem, REMEDY, { within: `module ${name}` });
    }
  }
}
