// mulsmith beside Yosys-and-ABC flows, on any library, timed by OpenSTA: npm run bench -- --liberty cells.lib
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { execa } from 'execa';
import { addConditionFlags, flag } from '../src/cli/flags.js';
import { loadTechnology } from '../src/formats/liberty/technology.js';
import { wholeNumber } from '../src/arithmetic/sum/settings.js';
import { InputError } from '../src/support/errors.js';
import { packagePath } from '../src/support/package-root.js';
import { withTemporaryFolder } from '../src/support/temporary.js';
import { prepareSources } from '../src/commands/synth/sources.js';
import { findYosys, runScript } from '../src/commands/synth/yosys.js';
import { measureCost } from './cost.js';
import { measureNetlist } from './opensta.js';
import { buildGates, mappingScript, PEER_FLOWS } from './peers.js';

const MULSMITH = packagePath('dist', 'cli', 'main.js');

const least = (results, cost) => results.reduce((best, result) => (cost(result) < cost(best) ? result : best));
const fastest = (peers) => least(peers, ({ delayNs }) => delayNs);

/** Each mode names the peer that it is held against, and what mulsmith is asked for. */
const MODES = {
  delay: { peer: fastest, flags: () => ['--goal', 'delay'] },
  match: { peer: fastest, flags: atDelayOf },
  balanced: {
    peer: (peers) => least(peers, ({ area, delayNs }) => area * delayNs),
    flags: () => ['--goal', 'balanced'],
  },
  area: { peer: (peers) => least(peers, ({ area }) => area), flags: atDelayOf },
};
const FIGURES = { delayNs: 'delay ns', area: 'area', seconds: 'wall s', cpuSeconds: 'CPU s', mebibytes: 'MiB' };

function atDelayOf({ delayNs }) {
  return ['--goal', 'area', '--max-delay', String(delayNs)];
}

function listOf(known) {
  return (text, name) =>
    text.split(',').map((item) => {
      if (known.includes(item)) return item;
      throw new InputError('bad-choice', `${name} cannot be "${item}".`, `Choose from ${known.join(', ')}.`);
    });
}

function readCommandLine() {
  const widths = (text, name) => text.split(',').map((item) => wholeNumber(1)(item, name));
  const command = new Command('npm run bench --')
    .description('Runs mulsmith beside Yosys-and-ABC flows, and times all with OpenSTA.')
    .argument('[designs...]', 'Verilog files without registers, in place of --widths')
    .addOption(flag('--widths <list>', 'unsigned multipliers, in bits', widths).default([8, 16]))
    .addOption(
      flag('--modes <list>', 'what mulsmith is asked for', listOf(Object.keys(MODES))).default(Object.keys(MODES)),
    )
    .addOption(flag('--flows <list>', 'the peers', listOf(PEER_FLOWS)).default(PEER_FLOWS))
    .option('--effort <level>', "mulsmith's effort", 'normal')
    .option('--json <file>', 'also write the figures here');
  const { widths: chosen, modes, flows, effort, json, ...conditions } = addConditionFlags(command).parse().opts();
  return { files: command.args, widths: chosen, modes, flows, effort, json, conditions };
}

function conditionFlags(conditions) {
  const flagOf = (name) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
  return Object.entries(conditions).flatMap(([name, value]) => [value].flat().map((one) => `${flagOf(name)}=${one}`));
}

/** A peer's cost leaves out building its gates. mulsmith's covers the whole of `map`, its checks included. */
async function compare(design, folder, { modes, flows, effort, conditions }) {
  const [input, output] = ['in.json', 'out.json'].map((name) => join(folder, name));
  const run = async (name, work) => {
    const cost = await measureCost(work);
    const { delayNs, area } = await measureNetlist(output, conditions);
    const result = { name, delayNs, area, ...cost };
    printRow(
      name,
      Object.keys(FIGURES).map((figure) => result[figure].toPrecision(4)),
    );
    return result;
  };

  const { technology } = loadTechnology(conditions);
  const peers = [];
  for (const flow of flows) {
    const script = mappingScript(await buildGates(design, flow), flow, technology, 'write_json');
    peers.push(await run(flow, async () => writeFileSync(output, (await runScript(findYosys(), script)).outputs[0])));
  }

  const sources = prepareSources({ files: [design] });
  const script = { sources, commands: () => ['hierarchy -auto-top', 'prep -flatten'], writers: ['write_json'] };
  writeFileSync(input, (await runScript(findYosys(), script)).outputs[0]);
  const comparisons = [];
  for (const mode of modes) {
    const peer = MODES[mode].peer(peers);
    const args = ['map', input, '-o', output, '--effort', effort, ...MODES[mode].flags(peer)];
    const ours = await run(`mulsmith ${mode}`, () =>
      execa(process.execPath, [MULSMITH, ...args, ...conditionFlags(conditions)]),
    );
    const ratios = Object.fromEntries(Object.keys(FIGURES).map((figure) => [figure, ours[figure] / peer[figure]]));
    printRatios(`  over ${peer.name}`, (figure) => ratios[figure]);
    comparisons.push({ mode, peer: peer.name, ours, ratios });
  }
  return { peers, comparisons };
}

function printRow(label, cells) {
  console.log(label.padEnd(32) + cells.map((cell) => cell.padStart(10)).join(''));
}

function printRatios(label, ratioOf) {
  printRow(
    label,
    Object.keys(FIGURES).map((figure) => `${ratioOf(figure).toFixed(2)}x`),
  );
}

async function main() {
  const options = readCommandLine();
  const { library, driver, load, wireCapacitance } = loadTechnology(options.conditions).technology;
  console.log(`${library.name}: driver ${driver.name}, load ${load} fF, wires ${wireCapacitance} fF for each sink`);
  const results = [];
  await withTemporaryFolder(async (folder) => {
    const example = readFileSync(packagePath('examples', 'multiplier.v'), 'utf8');
    const designs = options.files.length > 0 ? options.files : options.widths;
    for (const design of designs) {
      const isWidth = typeof design === 'number';
      const [name, file] = isWidth ? [`${design}x${design}`, join(folder, 'multiplier.v')] : [design, design];
      if (isWidth) writeFileSync(file, example.replace(/WIDTH = \d+/, `WIDTH = ${design}`));
      console.log();
      printRow(name, Object.values(FIGURES));
      results.push({ design: name, ...(await compare(file, folder, options)) });
    }
  });
  console.log();
  printRow('Geometric means, ours over peer', Object.values(FIGURES));
  for (const [index, mode] of options.modes.entries()) {
    const logarithms = (figure) => results.map(({ comparisons }) => Math.log(comparisons[index].ratios[figure]));
    printRatios(mode, (figure) => Math.exp(logarithms(figure).reduce((a, b) => a + b) / results.length));
  }
  if (options.json)
    writeFileSync(options.json, `${JSON.stringify({ version: 1, library: library.name, results }, null, 2)}\n`);
}

await main().catch((error) => {
  console.error(`error: ${error.stderr || error.message}`);
  process.exitCode = 2;
});
