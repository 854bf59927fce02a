// The bytes of a netlist are read back, and compared with gates that are known to compute the design. Registers,
// three-state buffers and instances are matched by name and are cut points; the logic between them is proved equal.

import type { Design } from '../../design/design.js';
import type { Technology } from '../../formats/liberty/library.js';
import { InputError } from '../../support/errors.js';
import { demand, Unproved } from '../unproved.js';
import { Comparison } from './comparison.js';
import { decideMiter, type RunAbc } from './miter.js';
import { type NetlistText, readBack } from './modules.js';
import { compareInterface } from './ports.js';

export interface ExpectedNetlist {
  /** Yosys's one-bit gates and registers, library cells, or both. */
  readonly gates: Design;
  /** A cell of `gates` with this attribute must stay the very cell that it is, even if it is a gate. */
  readonly instanceAttribute: string;
  /** As it was read. The top module must keep its ports, and its instances of the `stayingTypes`. */
  readonly source: Design;
  readonly stayingTypes: ReadonlySet<string>;
}

/** Names of signals. All others are proved equal. */
export interface NetlistGaps {
  /** Not compared, since they depend on a combinational loop of `gates`. */
  readonly inLoops: readonly string[];
  /** Equal in simulation. */
  readonly unproved: readonly string[];
}

const SHOWN_NAMES = 3;

/** Throws `Unproved` at a difference. Without `runAbc`, what differs in structure is only simulated. */
export async function proveWrittenNetlist(
  netlist: NetlistText,
  { gates, instanceAttribute, source, stayingTypes }: ExpectedNetlist,
  technology: Technology,
  runAbc?: RunAbc,
): Promise<NetlistGaps> {
  const comparison = new Comparison(technology, gates, instanceAttribute);
  try {
    const written = readBack(netlist);
    comparison.compareDesigns(written);
    compareInterface(source, stayingTypes, written);
  } catch (error) {
    if (error instanceof InputError)
      throw new Unproved(`line ${error.place.line}: ${error.problem.replace(/\.$/, '')}`);
    throw error;
  }
  const { differs, open } = await decideMiter(comparison.aig, comparison.pairs, runAbc);
  const unproved = open.map(({ name }) => name);
  demand(!differs, `${unproved.length > 1 ? 'one of ' : ''}${listOf(unproved)} has another function`);
  return { inLoops: comparison.inLoops, unproved };
}

export function listOf(names: readonly string[]): string {
  const more = names.length > SHOWN_NAMES ? `, and ${names.length - SHOWN_NAMES} more` : '';
  return names.slice(0, SHOWN_NAMES).join(', ') + more;
}
