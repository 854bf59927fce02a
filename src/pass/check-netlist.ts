// The last stage of `synth` and of the hooks: the bytes that will be written are checked against the design.
//
//   source = source with the sums' cells    by the certificates, in the pass
//          = what Yosys holds               by structure (proof/written/held.ts)
//          = Yosys's one-bit gates          trusted, but for ports and pads
//          = the bytes                      here

import type { Design } from '../design/design.js';
import { Unproved } from '../proof/unproved.js';
import type { NetlistText } from '../proof/written/modules.js';
import { listOf, proveWrittenNetlist } from '../proof/written/netlist.js';
import { CheckError } from '../support/errors.js';
import { inStage } from '../support/stages.js';
import { USER_INSTANCE, type Flow } from '../yosys/flow.js';
import { boxesThatStay } from '../yosys/inspect.js';
import { runAbc } from '../yosys/run-abc.js';
import { type Check, type CheckOptions, weakestCheck } from './check.js';
import type { DesignCheck } from './report/design-figures.js';

export interface NetlistToCheck extends NetlistText {
  /** As it was read, before Yosys optimised anything. */
  readonly source: Design;
  /** The design with its sums, before ABC mapped the other logic. Registers and instances have the netlist's names. */
  readonly gates: Design;
  /** How each sum was checked. */
  readonly sums: readonly Check[];
}

const REMEDY =
  'Nothing is written. This is a fault in mulsmith, Yosys or ABC: please report it. Another --yosys may avoid it.';

/** A difference is a `CheckError`. */
export async function checkNetlist(
  flow: Flow,
  { source, gates, sums, ...netlist }: NetlistToCheck,
  { prove = true }: CheckOptions = {},
): Promise<{ check: DesignCheck; warnings: string[] }> {
  const { technology } = flow;
  const stayingTypes = boxesThatStay(source, technology.library);
  const { inLoops, unproved } = await inStage('checking', () =>
    proveWrittenNetlist(
      netlist,
      { gates, instanceAttribute: USER_INSTANCE, source, stayingTypes },
      technology,
      prove ? (job) => runAbc(flow, job) : undefined,
    ),
  ).catch((error: unknown) => {
    if (!(error instanceof Unproved)) throw error;
    throw new CheckError('netlist-differs', `the netlist differs from the design: ${error.message}.`, REMEDY);
  });

  const warnings = [
    ...describe(inLoops, 'not checked, since it depends on a combinational loop of the design'),
    ...describe(prove ? unproved : [], "only simulated, since the proof ran out of ABC's budget"),
  ];
  const weakest = weakestCheck([...sums, prove ? 'proved' : 'simulated']);
  return { check: warnings.length > 0 ? 'partial' : weakest, warnings };
}

function describe(names: readonly string[], state: string): string[] {
  return names.length === 0 ? [] : [`Part of the netlist is ${state}: ${listOf(names)}.`];
}
