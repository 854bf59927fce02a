// Time and memory at large sizes, each run in a fresh process: wide multipliers, and one multiplier in a large netlist.
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { execa } from 'execa';
import { wholeNumber } from '#mulsmith/arithmetic/sum/settings.js';
import { writeOutputs } from '#mulsmith/support/outputs.js';
import { Random } from '#mulsmith/support/random.js';
import { withTemporaryFolder } from '#mulsmith/support/temporary.js';
import { type Cost, measureCost } from './cost.js';
import { benchmark, type CommonFlags, listFlag, MULSMITH, wordsOf } from './flags.js';
import { type Multiplier, parseMultiplier, verilogOf } from './shapes.js';
import { type Row, tablePrinter } from './table.js';

const WIDTH = 16;
const GATES = ['$_AND_', '$_OR_', '$_XOR_', '$_NAND_'];
const REGISTER_EVERY = 8;
/** How far back a cell looks for its inputs. */
const REACH = 2000;

/** RTLIL for a flat design of gates and registers, with a multiplier in the middle of it. */
function* design(cellCount: number): Generator<string> {
  const random = new Random(1);
  const signals = Array.from({ length: 2 * WIDTH }, (_, bit) => `\\in [${bit}]`);
  const recent = (): string => signals.at(-1 - random.below(Math.min(REACH, signals.length)))!;
  const vector = (bits: string[]): string => `{ ${bits.join(' ')} }`;
  const cell = (type: string, name: number, settings: string): string =>
    `attribute \\src "big.v:${name}.1-${name}.9"\ncell ${type} $c${name}\n${settings}end\n`;
  const connect = (ports: object): string =>
    Object.entries(ports)
      .map(([port, signal]) => `connect \\${port} ${signal}\n`)
      .join('');

  yield `module \\top\nwire input 1 \\clk\nwire width ${2 * WIDTH} input 2 \\in\nwire width ${2 * WIDTH} output 3 \\out\n`;
  for (let index = 0; index < cellCount; index++) {
    const y = `$n${index}`;
    if (index === cellCount >> 1) {
      const parameters = { A_SIGNED: 0, B_SIGNED: 0, A_WIDTH: WIDTH, B_WIDTH: WIDTH, Y_WIDTH: 2 * WIDTH };
      const settings = Object.entries(parameters)
        .map(([name, value]) => `parameter \\${name} ${value}\n`)
        .join('');
      const [A, B] = [signals.slice(-WIDTH), signals.slice(-2 * WIDTH, -WIDTH)].map(vector);
      yield `wire width ${2 * WIDTH} ${y}\n${cell('$mul', index, settings + connect({ A, B, Y: y }))}`;
      for (let bit = 0; bit < 2 * WIDTH; bit++) signals.push(`${y} [${bit}]`);
      continue;
    }
    const isRegister = index % REGISTER_EVERY === 0;
    const ports = isRegister ? { C: '\\clk', D: recent(), Q: y } : { A: recent(), B: recent(), Y: y };
    yield `wire ${y}\n${cell(isRegister ? '$_DFF_P_' : random.pick(GATES), index, connect(ports))}`;
    signals.push(y);
  }
  yield `connect \\out ${vector(signals.slice(-2 * WIDTH))}\nend\n`;
}

export function addSizeBenchmark(program: Command): void {
  benchmark(program, 'size', 'time and memory for wide multipliers and large netlists', 'low')
    .addOption(listFlag('--widths <list>', 'of the multipliers', parseMultiplier, '16,32,64,128,256'))
    .addOption(
      listFlag('--cells <list>', 'of the netlists; a million takes 6 GB', wholeNumber(100), '100000,300000,1000000'),
    )
    .action(async ({ widths, cells, ...flags }: CommonFlags & { widths: Multiplier[]; cells: number[] }) => {
      // The first run on a library also learns it, which has nothing to do with size.
      await withTemporaryFolder((folder) => largeNetlist(folder, 100, flags));
      const printWide = tablePrinter('Shape', 'Cells', 'Certificate kB', '`map` s', 'MiB', '`verify` s', 'MiB');
      for (const shape of widths) printWide(...(await withTemporaryFolder((folder) => wide(folder, shape, flags))));
      const print = tablePrinter('Cells', 'File MiB', 'Yosys reads and writes, s', 'MiB', '`map` s', 'MiB');
      for (const count of cells) print(...(await withTemporaryFolder((folder) => largeNetlist(folder, count, flags))));
    });
}

const costOf = (program: string, ...words: string[]): Promise<Cost> => measureCost(() => execa(program, words));
const show = ({ seconds, mebibytes }: Cost): Row => [seconds.toFixed(1), mebibytes.toFixed(0)];

async function wide(folder: string, shape: Multiplier, flags: CommonFlags): Promise<Row> {
  const [input, output, certificate, report] = ['in', 'out', 'proof', 'report'].map((name) =>
    join(folder, `${name}.json`),
  );
  writeFileSync(join(folder, 'in.v'), verilogOf(shape));
  await execa('yosys', ['-q', '-p', 'read_verilog in.v; prep; write_json in.json'], { cwd: folder });
  const map = await costOf(
    process.execPath,
    MULSMITH,
    'map',
    input,
    ...wordsOf({ output, certificate, report, ...flags }),
  );
  const verify = await costOf(
    process.execPath,
    MULSMITH,
    'verify',
    input,
    output,
    ...wordsOf({ certificate, liberty: flags.liberty }),
  );
  const [{ cellCount }] = JSON.parse(readFileSync(report, 'utf8')).multipliers;
  return [shape.name, cellCount, (statSync(certificate).size / 1e3).toFixed(0), ...show(map), ...show(verify)];
}

async function largeNetlist(folder: string, cellCount: number, flags: CommonFlags): Promise<Row> {
  const [input, output] = ['in', 'out'].map((name) => join(folder, `${name}.json`));
  await writeOutputs([{ path: join(folder, 'big.il'), content: design(cellCount) }]);
  await execa('yosys', ['-q', '-p', 'read_rtlil big.il; write_json in.json'], { cwd: folder });
  const yosys = await costOf('yosys', '-q', '-o', output, input);
  const ours = await costOf(process.execPath, MULSMITH, 'map', input, ...wordsOf({ output, ...flags }));
  return [cellCount, (statSync(input).size / 2 ** 20).toFixed(0), ...show(yosys), ...show(ours)];
}
