// Verilog to a routed DEF, by `mulsmith synth` and qflow:
//   node route.js design.v --top design -o design.def [flags of mulsmith synth]
import { Command } from 'commander';
import { execa } from 'execa';
import { MulsmithError } from '../support/errors.js';
import { checkOutputPaths, writeOutputs } from '../support/outputs.js';
import { packagePath } from '../support/package-root.js';
import { findTechnology, placeAndRoute } from '../commands/qflow/qflow.js';

const command = new Command('route.js')
  .description('Synthesises Verilog with mulsmith, and places and routes it with qflow.')
  .argument('<files...>', 'Verilog files, and any flags of mulsmith synth')
  .requiredOption('--top <module>', 'the top module')
  .requiredOption('-o, --output <out.def>', 'the routed layout')
  .option('--tech <name>', "one of qflow's technologies", 'osu018')
  .allowUnknownOption()
  .exitOverride(({ exitCode }) => process.exit(exitCode && 2))
  .parse();
const { top, output, tech } = command.opts<{ top: string; output: string; tech: string }>();

try {
  checkOutputPaths([output]);
  const technology = findTechnology(tech);
  const wires = technology.wireCap === undefined ? [] : ['--wire-cap', `${technology.wireCap}`];
  const words = ['synth', '--top', top, '--liberty', technology.liberty, ...wires, '-o', '-', ...command.args];
  const options = { stdin: 'inherit', stderr: 'inherit', reject: false } as const;
  const synth = await execa(process.execPath, [packagePath('dist', 'cli', 'main.js'), ...words], options);
  if (synth.failed) process.exit(synth.exitCode ?? 1);
  const { def, density } = await placeAndRoute(`${synth.stdout}\n`, top, technology);
  await writeOutputs([{ path: output, content: def }]);
  console.error(`Routed every net, at a placement density of ${density}.`);
} catch (error) {
  if (!(error instanceof MulsmithError)) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = error.exitCode;
}
