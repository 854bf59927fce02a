import type { Command } from 'commander';
import type { Design } from '../netlist/design.js';
import type { MapOptions, MapResult } from '../pass/map.js';
import type { Output } from '../support/outputs.js';
import { addChoiceFlags, addConditionFlags, addDesignFlags, flag } from './flags.js';
import { htmlFlag, pageOutput } from './html.js';
import { protectInputs } from './inputs.js';
import { withProgress } from './progress.js';

export interface PassFlags extends MapOptions {
  readonly report?: string;
  readonly certificate?: string;
  readonly html?: string;
}

export function addMapCommand(program: Command): void {
  const command = program
    .command('map')
    .summary('replace the multipliers of a Yosys JSON netlist by library cells')
    .description('Replaces the multipliers of a Yosys JSON netlist by library cells, and leaves the rest as it is.')
    .argument('<in.json>', 'from write_json in Yosys, plain or gzip; - is standard input')
    .requiredOption('-o, --output <out.json>', 'the new netlist, which may be the input; - is standard output')
    .addOption(flag('--report <file.json>', 'write what was done to each multiplier (default: none)'))
    .addOption(flag('--certificate <file.json>', 'write what "mulsmith verify" needs (default: none)'))
    .addOption(htmlFlag())
    .action(async (input: string, flags: PassFlags & { output: string }) => {
      const { readDesign } = await import('../netlist/read.js');
      await runPass(readDesign(input), flags, flags.output, ({ json }) => json);
    });
  addDesignFlags(addChoiceFlags(addConditionFlags(command)));
}

/** Maps a design, writes `content` to `path` with the files that the flags ask for, and prints the summary. */
export async function runPass(
  design: Design,
  flags: PassFlags,
  path: string,
  content: (result: MapResult) => Output['content'],
): Promise<void> {
  const { checkOutputPaths, writeOutputs } = await import('../support/outputs.js');
  const { mapDesign } = await import('../pass/map.js');
  const { writeCertificate } = await import('../pass/certificate.js');
  const { formatReport } = await import('../report/report.js');
  const { summarize } = await import('../report/summary.js');
  const files: [string | undefined, typeof content][] = [
    [path, content],
    [flags.report, ({ report }) => formatReport(report)],
    [flags.certificate, ({ certificate }) => writeCertificate(certificate)],
  ];
  const wanted = files.flatMap(([path, content]) => (path === undefined ? [] : [{ path, content }]));
  const paths = [...wanted.map(({ path }) => path), flags.html].filter((path) => path !== undefined);
  checkOutputPaths(paths);
  protectInputs([...(flags.liberty ?? []), flags.sdc, flags.platform], paths);
  protectInputs([design.file], paths.slice(1));
  const result = await withProgress('Mapping', (onProgress) => mapDesign(design, { ...flags, onProgress }));
  const page = await pageOutput(flags.html, `The multipliers of ${design.file}`, result);
  await writeOutputs([...wanted.map(({ path, content }) => ({ path, content: content(result) })), ...page]);
  process.stderr.write(summarize(result.report));
}
