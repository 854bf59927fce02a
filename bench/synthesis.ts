// One design through `mulsmith synth`, measured by OpenSTA. The benchmarks on whole designs share it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { synthesize, type SynthOptions, type SynthResult } from '#mulsmith/index.js';
import { withTemporaryFolder } from '#mulsmith/support/temporary.js';
import { measureCost } from './cost.js';
import { type Measurement, measureNetlist } from './opensta.js';

export interface Synthesized extends Measurement {
  readonly netlist: string;
  readonly report: SynthResult['report'];
  /** Processor time of mulsmith, Yosys and ABC together. */
  readonly seconds: number;
}

export async function synthesizeAndMeasure(options: SynthOptions): Promise<Synthesized> {
  const before = process.cpuUsage();
  const work = synthesize(options);
  const { cpuSeconds } = await measureCost(() => work);
  const { user, system } = process.cpuUsage(before);
  const { netlist, report } = await work;
  const measured = await withTemporaryFolder((folder) => {
    writeFileSync(join(folder, 'netlist.v'), netlist);
    return measureNetlist(join(folder, 'netlist.v'), options);
  });
  return { ...measured, netlist, report, seconds: cpuSeconds + (user + system) / 1e6 };
}

/** The same for a module `top` in some texts of Verilog. */
export function synthesizeTexts(texts: readonly string[], options: Partial<SynthOptions>): Promise<Synthesized> {
  return withTemporaryFolder((folder) => {
    const files = texts.map((_, index) => join(folder, `${index}.v`));
    texts.forEach((text, index) => writeFileSync(files[index], text));
    return synthesizeAndMeasure({ top: 'top', ...options, files });
  });
}
