// Verilog to a wholly mapped netlist, in stages: elaborate, the pass, lower, close, write.

import { setImmediate } from 'node:timers/promises';
import { cellTypes, type Design } from '../../design/design.js';
import { withLibraries } from '../../pass/report/report.js';
import { describeSpecialCells } from '../../formats/liberty/special-cells.js';
import { loadTechnology } from '../../formats/liberty/technology.js';
import { loadConstraints } from '../../formats/sdc/load.js';
import { checkHeld } from '../../proof/written/held.js';
import { exportDesignProof } from '../../pass/export-proof/design-proof.js';
import type { ExportOption, WithProof } from '../../pass/export-proof/folder.js';
import { replaceMultipliers, type PassOptions, type PassResult } from '../../pass/map.js';
import type { DesignReport } from '../../pass/report/design-figures.js';
import { reportDesign } from '../../pass/report/design.js';
import { Timer } from '../../timing/timer.js';
import { ABC_SCRIPTS } from '../../yosys/lowering/abc.js';
import { checkNetlist } from '../../pass/check-netlist.js';
import { closeDesign, type ClosedDesign } from '../../pass/closure/close-design.js';
import { FLOW_MIN_BITS } from '../../yosys/sources/defaults.js';
import { elaborate } from '../../yosys/elaborate.js';
import type { Flow, StagedDesign } from '../../yosys/flow.js';
import { untiedConstants } from '../../yosys/inspect.js';
import { lower, type LoweredDesign } from '../../yosys/lowering/lower.js';
import { prepareSources, type SourceOptions } from '../../yosys/sources/sources.js';
import { writeNetlist } from '../../yosys/write.js';
import { findYosys } from '../../yosys/yosys.js';
import { inStage } from '../../support/stages.js';

/** The flags of `mulsmith synth`, by the same names. */
export interface SynthesisOptions extends SourceOptions, PassOptions, ExportOption {
  /** A program, or `embedded`. By default `yosys` on PATH, else the embedded one. */
  readonly yosys?: string;
  /** False gives the design as Yosys and ABC alone map it, for comparison. */
  readonly multipliers?: boolean;
  /** By default `verilog`. */
  readonly format?: 'verilog' | 'json';
}

export interface SynthesisResult extends Pick<PassResult, 'replacements' | 'technology'>, WithProof {
  readonly report: DesignReport;
  readonly netlist: string;
  /** Those that were found through an include or a library too. */
  readonly sourceFiles: readonly string[];
  /** Of that netlist. */
  readonly timed: Timer;
  /** Of the whole design. The area is in the library's unit. */
  readonly totals: { readonly cellCount: number; readonly area: number };
}

/** Writes no file but temporary ones. */
export async function runSynthesis(options: SynthesisOptions): Promise<SynthesisResult> {
  const { technology } = inStage('reading the library', () => loadTechnology(options));
  const flow: Flow = { yosys: findYosys(options.yosys), technology, signal: options.signal };
  const sources = inStage('finding the design', () => prepareSources(options, technology.library.cells));
  const source = await inStage('elaborating', () => elaborate(flow, sources));

  const passOptions = { minBits: FLOW_MIN_BITS, ...options, inFlow: true };
  const closed = await inStage('building', () =>
    (options.multipliers === false ? withoutPass : closeDesign)(flow, source, passOptions),
  );
  const { pass, lowered } = closed;

  const { format = 'verilog' } = options;
  const [written, gates] = await Promise.all([
    inStage('writing', () => writeNetlist(flow, lowered, format)),
    // Once Yosys is at work.
    setImmediate().then(() => inStage('checking', () => checkedGates(lowered))),
  ]);
  const sums = pass.replacements.map(({ entry }) => entry.check);
  const checked = await checkNetlist(flow, { source: source.asRead, gates, sums, text: written.text, format }, options);

  const instantiated = cellTypes(source.design);
  const chosen = [...cellTypes(written.design)].filter((type) => !instantiated.has(type));
  const warnings = [
    ...source.warnings,
    ...pass.report.warnings,
    ...lowered.warnings,
    ...closed.warnings,
    ...untiedConstants(written.design),
    ...describeSpecialCells(chosen, technology),
    ...checked.warnings,
  ];
  const { constraints } = loadConstraints(options, source.design, technology.library);
  // Writing changes no connection. It drops cells that nothing reads, and only then is the design timed again.
  const cellsIn = ({ modules }: Design): number =>
    [...modules.values()].reduce((total, { cells }) => total + cells.count, 0);
  const isAsClosed = closed.timer && cellsIn(closed.timer.design) === cellsIn(written.design);
  const timed = isAsClosed ? closed.timer! : new Timer(written.design, pass.technology, constraints);
  const { report, replacements } = reportDesign(
    { ...pass, report: { ...pass.report, warnings } },
    source.design,
    timed,
    options,
  );
  return {
    netlist: written.text,
    report: {
      ...withLibraries(report, cellTypes(written.design), technology),
      design: { ...(report as DesignReport).design!, check: checked.check },
    },
    sourceFiles: sources.paths,
    replacements,
    timed,
    technology: pass.technology,
    proof: options.exportProof ? exportDesignProof(gates, pass, written.design) : undefined,
    totals: { cellCount: timed.cellCount, area: timed.area },
  };
}

/** The one-bit gates that Yosys made of the design, once it is shown to have held the pass's edits. */
function checkedGates({ evidence }: LoweredDesign): Design {
  const { beforeEdits, edits, held, gates } = evidence!;
  checkHeld(beforeEdits.copy().apply(edits), [...edits.keys()], held());
  return gates();
}

async function withoutPass(flow: Flow, source: StagedDesign, options: PassOptions): Promise<ClosedDesign> {
  const pass = await replaceMultipliers(source.design, { ...options, isSelected: () => false });
  const lowered = await lower(flow, source, pass.edits, { abcScript: ABC_SCRIPTS[options.goal ?? 'balanced'] });
  return { pass, lowered, warnings: [] };
}
