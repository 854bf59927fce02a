// What a hook says of the netlist that the flow goes on with.

import type { Design } from '../../design/design.js';
import { describeSpecialCells } from '../../formats/liberty/special-cells.js';
import { loadConstraints } from '../../formats/sdc/load.js';
import { exportDesignProof } from '../../pass/export-proof/design-proof.js';
import type { ExportedProof } from '../../pass/export-proof/folder.js';
import type { PassResult } from '../../pass/map.js';
import type { DesignCheck, DesignReport } from '../../pass/report/design-figures.js';
import { reportDesign } from '../../pass/report/design.js';
import { withLibraries } from '../../pass/report/report.js';
import { Timer } from '../../timing/timer.js';
import type { BuiltDesign } from './build.js';
import { tightest } from './clocks.js';
import { type Mapping, typesInUse } from './mapping.js';

export interface HookResult extends PassResult {
  readonly report: DesignReport;
  /** Of the flow's netlist, if the hook has seen it. */
  readonly timed?: Timer;
  /** For `-export-proof`. */
  proof(): ExportedProof;
}

/** With `strict`, a missed limit is a `CheckError`. */
export function reportNetlist(
  { source, pass, options, timings }: BuiltDesign,
  mapping: Mapping,
  netlist: Design,
  check: DesignCheck | undefined,
  earlierWarnings: readonly string[],
): HookResult {
  const { technology } = pass;
  const timing = tightest(timings, netlist, technology);
  const loaded = loadConstraints(timing, netlist, technology.library);
  const timed = new Timer(netlist, technology, loaded.constraints);
  const instantiated = typesInUse(source);
  const chosen = [...typesInUse(netlist)].filter((type) => !instantiated.has(type));
  const warnings = [
    ...pass.report.warnings,
    ...loaded.warnings,
    ...earlierWarnings,
    ...mapping.warnings,
    ...(options.flowTrimsLibrary ? [] : describeSpecialCells(chosen, technology)),
  ];
  const proof = (): ExportedProof => exportDesignProof(mapping.gates(), pass, netlist);
  const result = reportDesign<HookResult>(
    { ...pass, proof, report: { ...pass.report, warnings } },
    source,
    timed,
    options,
  );
  const report = withLibraries(result.report, typesInUse(netlist), technology);
  return { ...result, timed, report: { ...report, design: { ...report.design!, check } } };
}

/** For a netlist that the hook cannot finish. The report then has no `design`. */
export function reportPassAlone({ source, pass }: BuiltDesign, reason: string): HookResult {
  const warning = `the finished netlist is neither timed nor checked: ${reason}`;
  const proof = (): ExportedProof => exportDesignProof(source.copy().apply(pass.edits), pass);
  return { ...pass, proof, report: { ...pass.report, warnings: [...pass.report.warnings, warning] } };
}
