import type { Command } from 'commander';
import type { GenerateOptions } from '../commands/api/generate.js';
import { parsePeriod } from '../support/quantities.js';
import { addBlockFlags, shapeOf, type ShapeFlags } from './block-flags.js';
import { checkFiles, isJsonName } from './files.js';
import { addChoiceFlags, addConditionFlags, flag, htmlFlag, reportFlag } from './flags.js';
import { certificateFlag, exportProofFlag, type ProofFlag, proofPaths, writeWithProof } from './proof-folder.js';

interface GenerateFlags extends Omit<GenerateOptions, 'testbench' | 'html' | 'exportProof'>, ShapeFlags, ProofFlag {
  readonly output: string;
  readonly testbench?: string;
  readonly report?: string;
  readonly certificate?: string;
  readonly html?: string;
}

export function addGenerateCommand(program: Command): void {
  const command = program
    .command('generate')
    .summary('make one multiplier or multiply-add of library cells')
    .description('Makes one module, y = a * b + c, of library cells, with or without registers. It needs no Yosys.')
    .requiredOption('-o, --output <file>', 'Yosys JSON if it ends in .json, else Verilog; - is standard output')
    .addOption(flag('--name <module>', "the module's name (default: multiplier)"))
    .addOption(
      flag(
        '--clock-period <ns>',
        'in ns: as --max-delay, which limits the period of a pipeline, but the default goal is area (default: none)',
        parsePeriod,
      ),
    )
    .addOption(flag('--sdc <file>', 'the clock, and the timing, drivers and loads of the ports (default: none)'))
    .addOption(flag('--testbench <file.v>', 'write a self-checking testbench (default: none)'))
    .addOption(reportFlag())
    .addOption(certificateFlag())
    .addOption(exportProofFlag())
    .addOption(htmlFlag())
    .action(runGenerate);
  addChoiceFlags(addConditionFlags(addBlockFlags(command)));
}

async function runGenerate(flags: GenerateFlags): Promise<void> {
  const { output, testbench, report, certificate, html } = flags;
  const shape = shapeOf(flags);
  checkFiles(flags, [output, testbench, report, certificate, html, ...proofPaths(flags)]);
  const { generate } = await import('../commands/api/generate.js');
  const { writeCertificate } = await import('../pass/certificate.js');
  const { formatReport } = await import('../pass/report/report.js');
  const { summarizeBlock } = await import('../commands/generate/describe.js');
  const result = await generate(shape, {
    ...flags,
    testbench: testbench !== undefined,
    html: html !== undefined,
    exportProof: flags.exportProof !== undefined,
  });
  await writeWithProof(
    flags,
    result.proof,
    [output, isJsonName(output) ? result.json : result.verilog],
    [testbench, result.testbench],
    [report, formatReport(result.report)],
    [certificate, writeCertificate(result.certificate)],
    [html, result.html],
  );
  process.stderr.write(summarizeBlock(result.report));
}
