// docs/reference.md against the code.
import { mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { extractSums } from '../../src/extract/extract.js';
import * as api from '../../src/index.js';
import { PACKAGE_ROOT, packagePath } from '../../src/support/package-root.js';
import { installedYosys } from '../pass/tools.js';
import { COMMAND, needsTool, scratchFolder } from '../support/needs.js';

const PAGE = readFileSync(packagePath('docs', 'reference.md'), 'utf8');
const example = (language: string) => new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 's').exec(PAGE)![1];

test('it names every flag of map and every export, and no flag that does not exist', () => {
  const { commands } = createProgram();
  const named = new Set(PAGE.match(/--[a-z][a-z-]+/g));
  const known = ['--help', ...commands.flatMap(({ options }) => options.map(({ long }) => long))];
  expect([...named].filter((flag) => !known.includes(flag))).toEqual([]);
  const { options } = commands.find((command) => command.name() === 'map')!;
  expect(options.map(({ long }) => long).filter((flag) => !named.has(flag!))).toEqual([]);
  expect(Object.keys(api).filter((name) => !PAGE.includes(`\`${name}`))).toEqual([]);
});

describe.runIf(needsTool('yosys'))('its examples', () => {
  test('of the command and the API run', async () => {
    const cwd = scratchFolder();
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(PACKAGE_ROOT, join(cwd, 'node_modules', 'mulsmith'));
    symlinkSync(packagePath('examples'), join(cwd, 'examples'));
    const script = `mulsmith() { "$NODE" "$MAIN" "$@"; }\n${example('sh')}`;
    await execa('sh', ['-ec', script], { cwd, env: { NODE: process.execPath, MAIN: COMMAND } });
    const { stdout } = await execa(process.execPath, ['--input-type=module', '-e', example('js')], { cwd });
    expect(stdout).toMatch(/Replaced 1 of 1/);
    for (const name of ['mapped.json', 'small.json'])
      expect(readFileSync(join(cwd, name), 'utf8')).toMatch(/mulsmith0_/);
  });

  test('of fusion and of attributes say what happens', async () => {
    const rows = [...PAGE.matchAll(/^\| `(wire .*)` \| (One sum|Only the product)/gm)];
    const ports = 'input [3:0] a, b, c, d, e, output [15:0] x, z';
    const modules = [...rows.map((row) => row[1]), example('verilog')].map(
      (body, index) => `module m${index}(${ports}); ${body} assign z = y; endmodule\n`,
    );
    const files = await installedYosys('read_verilog in.v; prep; write_json in.json', { 'in.v': modules.join('') });
    const { sites, skipped } = extractSums(api.parseDesign(files['in.json']));
    expect(sites.map(({ cells }) => cells.length)).toEqual([...rows.map((row) => (row[2] === 'One sum' ? 2 : 1)), 1]);
    expect([rows.length, sites.at(-1)!.settings, skipped.length]).toEqual([3, { goal: 'delay' }, 1]);
  });
});
