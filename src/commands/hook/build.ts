// A hook's first stage: the pass, on the design that the flow's Yosys holds, under the flow's conditions.

import type { Design } from '../../design/design.js';
import { loadTechnology } from '../../formats/liberty/technology.js';
import type { TimingOptions } from '../../formats/sdc/load.js';
import { type OtherLogicOptions, surroundInYosys } from '../../pass/closure/in-yosys.js';
import { attemptPass, type PassOptions, type PassResult, replaceMultipliers } from '../../pass/map.js';
import { checkHeld } from '../../proof/written/held.js';
import { chooseClocks, type FlowClocks, tightest } from './clocks.js';
import { type FlowFiles, takeConditions } from './conditions.js';
import type { FlowYosys } from './flow-yosys.js';

export interface BuildOptions extends PassOptions, OtherLogicOptions, FlowFiles, FlowClocks {
  /** The hook does not get to see the flow's netlist. */
  readonly flowPassOnly?: boolean;
  /** False leaves the netlist as the flow has mapped it. */
  readonly closure?: boolean;
  /** The flow will name registers after their wires, so an SDC pattern may match them by those until then. */
  readonly flowNamesRegisters?: boolean;
  /** The flow's library lacks the cells that the kit excludes, so none that is left needs a warning. */
  readonly flowTrimsLibrary?: boolean;
  /** What the flow's side could not find out. */
  readonly flowWarning?: readonly string[];
}

export interface BuiltDesign {
  /** As the pass read it. */
  readonly source: Design;
  readonly pass: PassResult;
  /** With all that was taken from the flow. */
  readonly options: BuildOptions;
  readonly timings: readonly TimingOptions[];
}

export const isClosedLater = ({ flowPassOnly, closure }: BuildOptions): boolean => !flowPassOnly && closure !== false;

export async function buildInFlow(
  yosys: FlowYosys,
  flags: BuildOptions,
  log: (lines: readonly string[]) => void,
): Promise<BuiltDesign> {
  // JSON cannot hold processes, which white boxes may still have.
  yosys.run('proc', '-noopt', '=A:whitebox');
  // The flow drops these later anyway, and the Yosys of the trial mapping may be too old to know them.
  yosys.run('delete', 't:$scopeinfo');
  const staged = yosys.staged();
  const source = staged.design;
  const taken = takeConditions(flags);
  const given = { ...flags, ...taken.conditions, inFlow: true };
  const clocks = chooseClocks(source, given);
  log(['mulsmith has taken from the flow:', ...[...taken.lines, ...clocks.lines].map((line) => `  ${line}`)]);

  const warnings = [...(flags.flowWarning ?? []), ...taken.warnings, ...clocks.warnings];
  const early = clocks.timings.map((timing) => ({ ...timing, exactNames: !flags.flowNamesRegisters }));
  const options = { ...given, ...tightest(early, source, loadTechnology(given).technology) };
  const surround = surroundInYosys(staged, options, (warning) => warnings.push(warning), isClosedLater(flags));
  const pass = await (flags.flowPassOnly ? replaceMultipliers : attemptPass)(source, { ...options, surround });

  if (pass.edits.size > 0) {
    yosys.edit(staged, pass.edits, pass.technology.library);
    checkHeld(source.copy().apply(pass.edits), [...pass.edits.keys()], yosys.design());
  }
  const report = { ...pass.report, warnings: [...warnings, ...pass.report.warnings] };
  const timings = clocks.timings.map((timing) => ({ ...timing, exactNames: true }));
  return { source, pass: { ...pass, report }, options, timings };
}
