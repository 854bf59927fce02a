// Time and memory of `mulsmith map` on large netlists with one multiplier, beside Yosys reading and writing the same.
// Usage: node bench/scale.js [CELLS...]        Needs Yosys and GNU time, and about 6 GB for a million cells.

import { statSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { writeOutputs } from '../src/support/outputs.js';
import { Random } from '../src/support/random.js';
import { withTemporaryFolder } from '../src/support/temporary.js';
import { MULSMITH, timed } from './command.js';
import { tablePrinter } from './whole-design.js';

const WIDTH = 16;
const GATES = ['$_AND_', '$_OR_', '$_XOR_', '$_NAND_'];
const REGISTER_EVERY = 8;
/** How far back a cell looks for its inputs. */
const REACH = 2000;

/** RTLIL for a flat design of gates and registers, with a multiplier in the middle of it. */
function* design(cellCount) {
  const random = new Random(1);
  const signals = Array.from({ length: 2 * WIDTH }, (_, bit) => `\\in [${bit}]`);
  const recent = () => signals.at(-1 - random.below(Math.min(REACH, signals.length)));
  const vector = (bits) => `{ ${bits.join(' ')} }`;
  const cell = (type, name, settings) =>
    `attribute \\src "big.v:${name}.1-${name}.9"\ncell ${type} $c${name}\n${settings}end\n`;
  const connect = (ports) =>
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

async function compare(folder, cellCount) {
  await writeOutputs([{ path: join(folder, 'big.il'), content: design(cellCount) }]);
  await execa('yosys', ['-q', '-p', 'read_rtlil big.il; write_json in.json'], { cwd: folder });
  const megabytes = statSync(join(folder, 'in.json')).size / 1e6;
  const yosys = await timed(folder, ['yosys', '-q', '-p', 'read_json in.json; write_json copy.json']);
  const ours = await timed(folder, [...MULSMITH, 'map', 'in.json', '-o', 'out.json']);
  return [
    ...[
      cellCount,
      megabytes.toFixed(0),
      yosys.wall.toFixed(1),
      ours.wall.toFixed(1),
      (ours.wall / yosys.wall).toFixed(2),
    ],
    ...[ours.megabytes.toFixed(0), (ours.megabytes / megabytes).toFixed(1)],
  ];
}

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100_000, 300_000, 1_000_000];
// The first run on a library also learns it, which has nothing to do with the design's size.
await withTemporaryFolder((folder) => compare(folder, 100));
const print = tablePrinter('Cells', 'File MB', 'Yosys s', '`map` s', 'Over Yosys', '`map` MB', 'Over the file');
for (const cellCount of sizes) print(...(await withTemporaryFolder((folder) => compare(folder, cellCount))));
