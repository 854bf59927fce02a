// Time and memory of `mulsmith map` on large netlists with one multiplier, beside Yosys reading and writing the same.
// Usage: node bench/scale.js [CELLS...]        Needs Yosys and GNU time, and about 6 GB for a million cells.

import { statSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { writeOutputs } from '../dist/support/outputs.js';
import { packagePath } from '../dist/support/package-root.js';
import { Random } from '../dist/support/random.js';
import { withTemporaryFolder } from '../dist/support/temporary.js';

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

async function measure(cwd, program, ...words) {
  const { stderr } = await execa('time', ['-f', '%e %U %S %M', program, ...words], { cwd });
  const [wall, user, system, kilobytes] = stderr.split('\n').at(-1).split(' ').map(Number);
  return { wall, cpu: user + system, megabytes: (kilobytes * 1024) / 1e6 };
}

async function compare(folder, cellCount) {
  await writeOutputs([{ path: join(folder, 'big.il'), content: design(cellCount) }]);
  await execa('yosys', ['-q', '-p', 'read_rtlil big.il; write_json in.json'], { cwd: folder });
  const megabytes = statSync(join(folder, 'in.json')).size / 1e6;
  const yosys = await measure(folder, 'yosys', '-q', '-p', 'read_json in.json; write_json copy.json');
  const ours = await measure(
    folder,
    process.execPath,
    packagePath('dist/cli/main.js'),
    'map',
    'in.json',
    '-o',
    'out.json',
  );
  const round = (value) => Number(value.toFixed(2));
  return {
    cells: cellCount,
    'file MB': round(megabytes),
    'Yosys s': yosys.wall,
    'Yosys CPU s': round(yosys.cpu),
    'map s': ours.wall,
    'map CPU s': round(ours.cpu),
    'CPU / Yosys': round(ours.cpu / yosys.cpu),
    'map MB': Math.round(ours.megabytes),
    'memory / file': round(ours.megabytes / megabytes),
  };
}

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [100_000, 300_000, 1_000_000];
// The first run on a library also learns it, which has nothing to do with the design's size.
await withTemporaryFolder((folder) => compare(folder, 100));
const rows = [];
for (const cellCount of sizes) rows.push(await withTemporaryFolder((folder) => compare(folder, cellCount)));
console.table(rows);
