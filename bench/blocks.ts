// Bare multipliers: mulsmith beside Yosys, CIRCT, vlsiffra and any given Verilog, all mapped for one library.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { execa } from 'execa';
import { oneOf } from '#mulsmith/arithmetic/sum/settings.js';
import { prepareSources } from '#mulsmith/yosys/sources/sources.js';
import { findYosys, runScript } from '#mulsmith/yosys/yosys.js';
import { type Conditions, loadTechnology } from '#mulsmith/formats/liberty/technology.js';
import { withTemporaryFolder } from '#mulsmith/support/temporary.js';
import { checkAgreement } from './agreement.js';
import { type Cost, measureCost } from './cost.js';
import { benchmark, type CommonFlags, listFlag, MULSMITH, wordsOf } from './flags.js';
import { measureNetlist } from './opensta.js';
import { mappingScript } from './peers/abc.js';
import { generatePeers, type GeneratorFlags } from './peers/generators.js';
import { buildGates, YOSYS_FLOWS } from './peers/yosys.js';
import { type Multiplier, parseMultiplier, verilogOf } from './shapes.js';
import { geometricMean, tablePrinter } from './table.js';

interface Result extends Cost {
  readonly name: string;
  readonly delayNs: number;
  readonly area: number;
}

type Figure = Exclude<keyof Result, 'name'>;
const HEADINGS = { delayNs: 'delay ns', area: 'area', seconds: 'wall s', cpuSeconds: 'CPU s', mebibytes: 'MiB' };
const FIGURES = Object.keys(HEADINGS) as Figure[];
const GENERATOR_SCRIPTS = ['map', 'amap'];

const atDelayOf = ({ delayNs }: Result): object => ({ goal: 'area', maxDelay: delayNs });

/** Each mode is held against the peer with the least `cost`. */
const MODES = {
  delay: { cost: ({ delayNs }: Result) => delayNs, settings: () => ({ goal: 'delay' }) },
  match: { cost: ({ delayNs }: Result) => delayNs, settings: atDelayOf },
  balanced: { cost: ({ area, delayNs }: Result) => area * delayNs, settings: () => ({ goal: 'balanced' }) },
  area: { cost: ({ area }: Result) => area, settings: atDelayOf },
};
type Mode = keyof typeof MODES;

interface OwnFlags extends GeneratorFlags {
  readonly widths: readonly Multiplier[];
  readonly modes: readonly Mode[];
  readonly flows: readonly string[];
  readonly peerYosys?: string;
  readonly json?: string;
}

interface Comparison {
  readonly mode: Mode;
  readonly peer: string;
  readonly ours: Result;
  readonly ratios: Record<string, number>;
}

export function addBlocksBenchmark(program: Command): void {
  const modes = Object.keys(MODES) as Mode[];
  benchmark(program, 'blocks', 'bare multipliers beside the open peers (the default)')
    .argument('[designs...]', 'Verilog files without registers, in place of --widths')
    .addOption(listFlag('--widths <list>', 'such as 16, s16, s21x16 or low32', parseMultiplier, '8,16'))
    .addOption(listFlag('--modes <list>', 'what mulsmith is asked for', oneOf(modes), modes.join()))
    .addOption(listFlag('--flows <list>', 'the Yosys peers', oneOf(YOSYS_FLOWS), YOSYS_FLOWS.join()))
    .option('--peer-yosys <path>', 'a current Yosys, to build their gates (default: the embedded one)')
    .option('--circt-python <path>', "a Python that has PyPI's circt", 'python3')
    .option('--vlsiffra <path>', "vlsiffra's program", 'vlsi-multiplier')
    .option('--peer-verilog <folder>', 'more peers, each named like s16-mine.v, with a module top(a, b, y)')
    .option('--json <file>', 'also write the figures here')
    .action(run);
}

async function run(files: string[], flags: OwnFlags & CommonFlags): Promise<void> {
  const { widths, modes, flows, peerYosys, circtPython, vlsiffra, peerVerilog, json, effort, ...conditions } = flags;
  const { library, driver, load, wireCapacitance } = loadTechnology(conditions).technology;
  // One lumped wire for all, since ABC knows no other model.
  const lumped = { ...conditions, wireCap: wireCapacitance };
  console.log(`${library.name}: driver ${driver.name}, load ${load} fF, wires ${wireCapacitance} fF for each sink`);
  const results = [];
  const remarks = new Set<string>();
  for (const subject of files.length > 0 ? files : widths) {
    const isFile = typeof subject === 'string';
    const design = isFile ? subject : subject.name;
    const say = (text: string): void => void remarks.add(text);
    const generated = isFile ? [] : await generatePeers(subject, { circtPython, vlsiffra, peerVerilog }, say);
    const compared = await withTemporaryFolder(async (folder) => {
      const bench = new Bench(design, isFile ? readFileSync(subject, 'utf8') : verilogOf(subject), folder, lumped);
      const source = isFile ? subject : bench.source;
      const peers: Result[] = [];
      for (const flow of flows) peers.push(await bench.peer(flow, await buildGates(source, flow, peerYosys)));
      for (const { name, verilog } of generated) peers.push(...(await bench.generatedPeer(name, verilog, say)));
      return { peers, comparisons: await bench.compare(source, peers, modes, { effort }) };
    });
    results.push({ design, ...compared });
  }
  const print = tablePrinter('Geometric means, ours over peer', ...Object.values(HEADINGS));
  for (const [index, mode] of modes.entries()) {
    const ratios = results.map(({ comparisons }) => comparisons[index].ratios);
    print(mode, ...FIGURES.map((figure) => `${geometricMean(ratios.map((each) => each[figure])).toFixed(2)}x`));
  }
  for (const remark of remarks) console.log(`\n${remark}`);
  if (json) writeFileSync(json, `${JSON.stringify({ version: 1, library: library.name, results }, null, 2)}\n`);
}

/** One design's table. A peer's cost leaves out building its gates; mulsmith's is all of `map`, checks included. */
class Bench {
  readonly source: string;
  private readonly print;

  constructor(
    name: string,
    verilog: string,
    private readonly folder: string,
    private readonly conditions: Conditions,
  ) {
    writeFileSync((this.source = join(folder, 'source.v')), verilog);
    this.print = tablePrinter(name, ...Object.values(HEADINGS));
  }

  peer(flow: string, gates: Buffer): Promise<Result> {
    const script = mappingScript(gates, flow, loadTechnology(this.conditions).technology, 'write_verilog -noattr');
    return this.measure(flow, 'peer.v', async (path) =>
      writeFileSync(path, (await runScript(findYosys(), script)).outputs[0]),
    );
  }

  /** An outside netlist counts only if it multiplies. */
  async generatedPeer(name: string, verilog: string, say: (text: string) => void): Promise<Result[]> {
    const file = join(this.folder, 'generated.sv');
    writeFileSync(file, verilog);
    const gates = await buildGates(file, 'and/brent-kung', findYosys());
    const results: Result[] = [];
    for (const script of GENERATOR_SCRIPTS) results.push(await this.peer(`${name}/${script}`, gates));
    const design = { name, top: 'top', files: [this.source], cycles: 100, settle: 0, inputs: () => ({}) };
    try {
      await checkAgreement(design, readFileSync(join(this.folder, 'peer.v'), 'utf8'), this.conditions);
      return results;
    } catch (error) {
      say(`${name} is left out: ${(error as Error).message.split('\n')[0]}`);
      return [];
    }
  }

  async compare(
    source: string,
    peers: readonly Result[],
    modes: readonly Mode[],
    settings: object,
  ): Promise<Comparison[]> {
    const input = join(this.folder, 'in.json');
    const sources = prepareSources({ files: [source] });
    const script = { sources, commands: () => ['hierarchy -auto-top', 'prep -flatten'], writers: ['write_json'] };
    writeFileSync(input, (await runScript(findYosys(), script)).outputs[0]);
    const comparisons: Comparison[] = [];
    for (const mode of modes) {
      const { cost, settings: goalFor } = MODES[mode];
      const peer = peers.reduce((best, other) => (cost(other) < cost(best) ? other : best));
      const words = wordsOf({ ...settings, ...goalFor(peer), ...this.conditions });
      const ours = await this.measure(`mulsmith ${mode}`, 'out.json', (path) =>
        execa(process.execPath, [MULSMITH, 'map', input, '-o', path, ...words]),
      );
      const ratios = Object.fromEntries(FIGURES.map((figure) => [figure, ours[figure] / peer[figure]]));
      this.print(`over ${peer.name}`, ...FIGURES.map((figure) => `${ratios[figure].toFixed(2)}x`));
      comparisons.push({ mode, peer: peer.name, ours, ratios });
    }
    return comparisons;
  }

  private async measure(name: string, file: string, write: (path: string) => Promise<unknown>): Promise<Result> {
    const path = join(this.folder, file);
    const cost = await measureCost(() => write(path));
    const { delayNs, area } = await measureNetlist(path, this.conditions);
    const result = { name, delayNs, area, ...cost };
    this.print(name, ...FIGURES.map((figure) => Number(result[figure].toPrecision(4))));
    return result;
  }
}
