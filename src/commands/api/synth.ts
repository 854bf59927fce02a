import type { HostOptions } from '../../datapath/extract.js';
import type { AttemptOptions } from '../../pass/schedule.js';
import * as flow from '../synth/synthesize.js';
import { watchStages } from '../../support/stages.js';
import { checked, type Page, type PageOption } from './options.js';
import { pageOf } from './page.js';

/** The flags of `mulsmith synth`, by the same names. Times are in ns and capacitances in fF. */
export interface SynthOptions extends Omit<flow.SynthesisOptions, keyof (HostOptions & AttemptOptions)>, PageOption {}

export interface SynthResult
  extends Pick<flow.SynthesisResult, 'netlist' | 'report' | 'totals' | 'proof' | 'sourceFiles'>, Page {}

/** Verilog to a wholly mapped netlist: Yosys, the pass, and ABC for the other logic. */
export async function synthesize(options: SynthOptions): Promise<SynthResult> {
  const result = await watchStages('synth', options, () => flow.runSynthesis(checked(options)));
  const { netlist, report, totals, proof, sourceFiles } = result;
  const page = await pageOf(options, `The multipliers of ${report.design!.top}`, result);
  return { netlist, report, totals, sourceFiles, ...(proof && { proof }), ...page };
}
