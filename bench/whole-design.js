// One design through `mulsmith synth`, measured by OpenSTA. The benchmarks on whole designs share it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { withTemporaryFolder } from '../src/support/temporary.js';
import { runSynthesis } from '../src/commands/synth/synthesize.js';
import { measureNetlist } from './opensta.js';

const TICKS_PER_SECOND = 100;

/** Processor seconds so far: of this process with its threads, and of the programs that it has run. Linux only. */
function processorTime() {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ').at(-1).split(' ');
  const [user, system, childUser, childSystem] = fields.slice(11, 15).map((ticks) => ticks / TICKS_PER_SECOND);
  return { own: user + system, children: childUser + childSystem };
}

/** `options` are those of `synthesize`. `passSeconds` is all of mulsmith's own work; `yosysSeconds` includes ABC. */
export async function synthesizeAndMeasure(options) {
  const before = processorTime();
  const { netlist, report } = await runSynthesis(options);
  const after = processorTime();
  const measured = await withTemporaryFolder((folder) => {
    writeFileSync(join(folder, 'netlist.v'), netlist);
    return measureNetlist(join(folder, 'netlist.v'), options);
  });
  const seconds = { passSeconds: after.own - before.own, yosysSeconds: after.children - before.children };
  return { ...measured, ...seconds, netlist, report };
}

/** The same for a module `top` in some texts of Verilog. */
export function synthesizeTexts(texts, options) {
  return withTemporaryFolder((folder) => {
    const files = texts.map((_, index) => join(folder, `${index}.v`));
    texts.forEach((text, index) => writeFileSync(files[index], text));
    return synthesizeAndMeasure({ top: 'top', ...options, files });
  });
}

/** Prints a row of a Markdown table; the first is its heading. */
export function tablePrinter(...heading) {
  const print = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  print(...heading);
  print(...heading.map(() => '---'));
  return print;
}

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
