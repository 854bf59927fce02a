import type { Command } from 'commander';
import type { Design } from '../design/design.js';
import type { PassOptions, PassResult } from '../pass/map.js';
import type { Output } from '../support/outputs.js';
import { checkFiles } from './files.js';
import { addChoiceFlags, addConditionFlags, addDesignFlags, htmlFlag, reportFlag } from './flags.js';
import { certificateFlag, exportProofFlag, type ProofFlag, proofPaths, writeWithProof } from './proof-folder.js';

export interface PassFlags extends PassOptions, ProofFlag {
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
    .addOption(reportFlag())
    .addOption(certificateFlag())
    .addOption(exportProofFlag())
    .addOption(htmlFlag())
    .action(async (input: string, flags: PassFlags & { output: string }) => {
      checkPassFiles(flags, input, flags.output);
      const { readYosysJson } = await import('../formats/yosys/read.js');
      await runPass(readYosysJson(input), flags, flags.output, ({ json }) => json);
    });
  addDesignFlags(addChoiceFlags(addConditionFlags(command)));
}

export function checkPassFiles(flags: PassFlags, input?: string, output?: string): void {
  checkFiles({ ...flags, replaceable: input }, [
    output,
    flags.report,
    flags.certificate,
    flags.html,
    ...proofPaths(flags),
  ]);
}

/** Maps a design, writes `content` to `path` with the files that the flags ask for, and prints the summary. */
export async function runPass(
  design: Design,
  { warnings = [], ...flags }: PassFlags & { readonly warnings?: readonly string[] },
  path: string,
  content: (result: PassResult) => Output['content'],
): Promise<PassResult> {
  const { mapNetlist } = await import('../commands/api/map.js');
  const { writeCertificate } = await import('../pass/certificate.js');
  const { formatReport } = await import('../pass/report/report.js');
  const { summarize } = await import('../pass/report/summary.js');
  const result = await mapNetlist(design, {
    ...flags,
    html: flags.html !== undefined,
    exportProof: flags.exportProof !== undefined,
  });
  const report = { ...result.report, warnings: [...warnings, ...result.report.warnings] };
  await writeWithProof(
    flags,
    result.proof,
    [path, content(result)],
    [flags.report, formatReport(report)],
    [flags.certificate, writeCertificate(result.certificate)],
    [flags.html, result.html],
  );
  process.stderr.write(summarize(report));
  return result;
}
