// How long `mulsmith map` at low effort and `mulsmith verify` take, each in a fresh process, by width.
// Usage: node bench/proof.js [--liberty FILE]... [WIDTH...]        Needs GNU time.

import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { withTemporaryFolder } from '../src/support/temporary.js';
import { MULSMITH, timed } from './command.js';
import { tablePrinter } from './whole-design.js';

const { values, positionals } = parseArgs({
  options: { liberty: { type: 'string', multiple: true, default: [] } },
  allowPositionals: true,
});

function multiplier(width) {
  const nets = (first, length) => Array.from({ length }, (_, bit) => 2 + first + bit);
  const [A, B, Y] = [nets(0, width), nets(width, width), nets(2 * width, 2 * width)];
  const parameters = { A_SIGNED: 0, B_SIGNED: 0, A_WIDTH: width, B_WIDTH: width, Y_WIDTH: 2 * width };
  const ports = {
    a: { direction: 'input', bits: A },
    b: { direction: 'input', bits: B },
    y: { direction: 'output', bits: Y },
  };
  const cells = { product: { type: '$mul', parameters, connections: { A, B, Y } } };
  return JSON.stringify({ modules: { top: { ports, cells } } });
}

async function measure(folder, width) {
  writeFileSync(join(folder, 'in.json'), multiplier(width));
  const common = ['--certificate', 'proof.json', ...values.liberty.flatMap((file) => ['--liberty', resolve(file)])];
  const flags = ['-o', 'out.json', '--report', 'report.json', '--effort', 'low', ...common];
  const map = await timed(folder, [...MULSMITH, 'map', 'in.json', ...flags]);
  const verify = await timed(folder, [...MULSMITH, 'verify', 'in.json', 'out.json', ...common]);
  const [{ cellCount }] = JSON.parse(readFileSync(join(folder, 'report.json'), 'utf8')).multipliers;
  const costs = [map, verify].flatMap(({ wall, megabytes }) => [wall.toFixed(1), megabytes.toFixed(0)]);
  const kilobytes = statSync(join(folder, 'proof.json')).size / 1e3;
  return [`${width}x${width}`, cellCount, kilobytes.toFixed(0), ...costs, ((1e6 * verify.wall) / cellCount).toFixed(0)];
}

// The first run on a library also learns it.
await withTemporaryFolder((folder) => measure(folder, 2));
const print = tablePrinter('Shape', 'Cells', 'Certificate kB', '`map` s', 'MB', '`verify` s', 'MB', 'µs a cell');
for (const width of positionals.length > 0 ? positionals.map(Number) : [16, 32, 64, 128, 256]) {
  print(...(await withTemporaryFolder((folder) => measure(folder, width))));
}
