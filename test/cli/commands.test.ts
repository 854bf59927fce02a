// What holds for every command: ordinary files work, broken ones are refused, and nothing is lost.
import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { mapDesign, parseDesign, writeCertificate } from '../../src/index.js';
import { folderWith, GENERIC, pathWithCommand, readIn } from '../flows/tools.js';
import { jsonOf, multiplier } from '../formats-yosys/sketch.js';
import { needsTool } from '../support/needs.js';

const QUICK = '--effort low --partial-products and --jobs 1';
const LIBRARY = readFileSync(GENERIC, 'utf8');
const NETLIST = jsonOf({ top: multiplier(2, 2) });
const FILES: Record<string, string | Buffer> = {
  'in.json': NETLIST,
  'top.v': 'module top(input [2:0] a, b, output [5:0] y); assign y = a * b; endmodule\n',
  'cells.lib': LIBRARY,
  'cut.lib': LIBRARY.slice(0, 20_000),
  'cells.db': Buffer.from([0, 1, 2, 3]),
  'clock.sdc': 'create_clock -name clk -period 5\n',
  'preset.json': '{ "version": 1, "name": "mine", "loadFf": 3 }\n',
  old: 'old',
};
/** Each writes to the file `old`, if to any. */
const COMMANDS = {
  map: `map in.json ${QUICK} -o old`,
  synth: `synth top.v ${QUICK} -o old`,
  generate: `generate --width 2 ${QUICK} -o old`,
  explore: `explore in.json --limits 0 ${QUICK} --json old`,
  verify: 'verify in.json out.json --certificate proof.json',
  library: 'library --write-preset old',
};

beforeAll(async () => {
  const { json, certificate } = await mapDesign(parseDesign(NETLIST), { effort: 'low', jobs: 1 });
  FILES['out.json'] = Buffer.concat([...json].map((chunk) => Buffer.from(chunk)));
  FILES['proof.json'] = [...writeCertificate(certificate)].join('');
});

function shell(cwd: string, script: string) {
  return execa('sh', ['-c', script], { cwd, env: { ...pathWithCommand(), TMPDIR: cwd }, reject: false });
}

async function expectRefusal(script: string, message: RegExp, cwd = folderWith(FILES)) {
  const before = readdirSync(cwd);
  const { exitCode, stderr } = await shell(cwd, script);
  expect(stderr).toMatch(message);
  expect(stderr).toMatch(/^error: .*\n {2}\S.*$/);
  expect([exitCode, readdirSync(cwd), readIn(cwd, 'old')]).toEqual([2, before, 'old']);
}

test.each(Object.entries(COMMANDS))('%s gives the line at which a library is cut short', (_, command) =>
  expectRefusal(`mulsmith ${command} --liberty cut.lib`, /cut\.lib:\d+: the file ends/),
);

test.each([
  [`${COMMANDS.generate} --liberty cells.db`, /cells\.db: the Liberty file is binary/],
  [`${COMMANDS.generate} --liberty ''`, /the Liberty file has an empty name/],
  [`${COMMANDS.generate} -o ''`, /the output has an empty name/],
  [`${COMMANDS.generate} --clock-period 0`, /--clock-period cannot be "0"/],
  [`${COMMANDS.generate} --load 1e300`, /the load is 1e\+300 fF/],
  [`${COMMANDS.generate} --platform preset.json --report preset.json`, /would overwrite an input/],
  [`${COMMANDS.synth} --platform preset.json --html preset.json`, /would overwrite an input/],
  [`${COMMANDS.explore} --platform preset.json --csv preset.json`, /would overwrite an input/],
  [`${COMMANDS.library} --liberty cells.lib --write-preset cells.lib`, /would overwrite an input/],
  [`${COMMANDS.library} --platform cells.lib`, /cells\.lib:1: the preset is not valid JSON/],
  [`${COMMANDS.map} --sdc in.json`, /in\.json:1: .* is no SDC command/],
  ['explore top.v', /top\.v: this is Verilog/],
  ['verify - - --certificate proof.json', /two inputs would come from standard input/],
  ['path plugn', /Did you mean "plugin"/],
])('mulsmith %s is refused', (command, message) => expectRefusal(`mulsmith ${command}`, message));

test('temporary files that run out of room are named as such', () =>
  expectRefusal(`ulimit -f 8; mulsmith ${COMMANDS.synth}`, /cannot write temporary files here.*\n.*TMPDIR/));

test
  .runIf(process.platform === 'linux')
  .each([
    'map huge -o old',
    'verify in.json out.json --certificate huge',
    `${COMMANDS.map} --sdc bomb`,
    `${COMMANDS.library} --platform bomb`,
  ])('mulsmith %s is refused under a cap on memory', (command) => {
  const cwd = folderWith({ ...FILES, huge: '', bomb: Buffer.concat(Array(4096).fill(gzipSync(' '.repeat(2 ** 20)))) });
  truncateSync(join(cwd, 'huge'), 8 * 2 ** 30);
  return expectRefusal(`ulimit -d 1000000; mulsmith ${command}`, /larger than the limit of \d+ MiB/, cwd);
});

describe('an input that is read several times may be a pipe', () => {
  test('the SDC file of explore', async () => {
    const cwd = folderWith(FILES);
    await shell(cwd, `cat clock.sdc | mulsmith ${COMMANDS.explore} --sdc /dev/stdin`);
    const { points } = JSON.parse(readIn(cwd, 'old'));
    expect(points.length).toBeGreaterThan(1);
    for (const { multipliers } of points) expect(multipliers[0].slackNs).toBeGreaterThan(4);
  });

  test.runIf(needsTool('yosys'))('the library of synth, with its power tables', async () => {
    const cwd = folderWith(FILES);
    await shell(cwd, `cat cells.lib | mulsmith ${COMMANDS.synth} --liberty - --energy --report report.json`);
    expect(JSON.parse(readIn(cwd, 'report.json')).multipliers[0].energy.totalFj).toBeGreaterThan(0);
  });
});

test('verify reads its files as Windows saves them, and says when two libraries define one cell', async () => {
  const cwd = folderWith({ ...FILES, 'größe.lib': Buffer.from(`/* \xb5m */\r\n${LIBRARY}`, 'latin1') });
  for (const name of ['in.json', 'out.json', 'proof.json']) {
    writeFileSync(join(cwd, name), gzipSync(Buffer.from(`\ufeff${FILES[name]}`.replaceAll('\n', '\r\n'), 'utf16le')));
  }
  const { exitCode, stderr } = await shell(cwd, `mulsmith ${COMMANDS.verify} --liberty cells.lib --liberty größe.lib`);
  expect([exitCode, stderr]).toEqual([0, expect.stringMatching(/größe\.lib: .*defined before.*\nProved/)]);
});
