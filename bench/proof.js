// How long `mulsmith verify` takes in a fresh process, by width, on what the pass builds at low effort.
// Usage: node bench/proof.js [--liberty FILE]... [--partial-products NAME] [WIDTH...]        Needs GNU time.

import { statSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { mapDesign, parseDesign, writeCertificate } from '../dist/index.js';
import { writeOutputs } from '../dist/support/outputs.js';
import { packagePath } from '../dist/support/package-root.js';
import { withTemporaryFolder } from '../dist/support/temporary.js';

const { values, positionals } = parseArgs({
  options: { liberty: { type: 'string', multiple: true, default: [] }, 'partial-products': { type: 'string' } },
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
  const text = multiplier(width);
  const options = { liberty: values.liberty, partialProducts: values['partial-products'], effort: 'low', prove: false };
  const { json, certificate, report } = await mapDesign(parseDesign(text), options);
  const [source, result, hints] = ['in.json', 'out.json', 'certificate.json'].map((name) => join(folder, name));
  await writeOutputs([
    { path: source, content: text },
    { path: result, content: json },
    { path: hints, content: writeCertificate(certificate) },
  ]);
  const libraries = values.liberty.flatMap((file) => ['--liberty', file]);
  const command = [packagePath('dist/cli/main.js'), 'verify', source, result, '--certificate', hints, ...libraries];
  const { stderr } = await execa('time', ['-f', '%e %U %S %M', process.execPath, ...command]);
  const [wall, user, system, kilobytes] = stderr.split('\n').at(-1).split(' ').map(Number);
  const [{ architecture, cellCount }] = report.multipliers;
  return {
    shape: `${width}x${width}`,
    'partial products': architecture.partialProducts,
    cells: cellCount,
    'certificate kB': Math.round(statSync(hints).size / 1e3),
    'wall s': wall,
    'CPU s': Number((user + system).toFixed(2)),
    'CPU us / cell': Math.round((1e6 * (user + system)) / cellCount),
    MB: Math.round((kilobytes * 1024) / 1e6),
  };
}

const rows = [];
for (const width of positionals.length > 0 ? positionals.map(Number) : [16, 32, 64, 128, 256]) {
  rows.push(await withTemporaryFolder((folder) => measure(folder, width)));
}
console.table(rows);
