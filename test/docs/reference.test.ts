// The manual's tables against the code.
import { expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { extractSums } from '../../src/datapath/extract.js';
import * as api from '../../src/index.js';
import { parseYosysJson } from '../../src/formats/yosys/read.js';
import { installedYosys } from '../pass/tools.js';
import { needsTool } from '../support/needs.js';
import { examplesOf, PAGES, textOf } from './pages.js';

const PAGE = textOf('docs/reference.md');
const { commands } = createProgram();
const flagsIn = (text: string) => new Set(text.match(/--[a-z][a-z-]+/g));
const flagsOf = (name: string) => commands.find((command) => command.name() === name)!.options.map(({ long }) => long!);

test('the reference names every flag of map and every export, and no flag that does not exist', () => {
  const known = ['--help', ...commands.flatMap((command) => flagsOf(command.name()))];
  expect([...flagsIn(PAGE)].filter((flag) => !known.includes(flag))).toEqual([]);
  expect(flagsOf('map').filter((flag) => !flagsIn(PAGE).has(flag))).toEqual([]);
  expect(Object.keys(api).filter((name) => !PAGE.includes(`\`${name}`))).toEqual([]);
});

test('some page names each flag of every command', () => {
  const manual = PAGES.map(textOf).join('\n');
  const isNamed = ({ long, short }) => flagsIn(manual).has(long) || (short && manual.includes(`${short} `));
  const unnamed = commands.flatMap(({ options }) => options.filter((option) => !isNamed(option)));
  expect(unnamed.map(({ long }) => long)).toEqual([]);
});

test.runIf(needsTool('yosys'))('the examples of fusion and of attributes say what happens', async () => {
  const rows = [...textOf('docs/fusion.md').matchAll(/^\| `(wire .*)` \| (One sum|Only the product)/gm)];
  const ports = 'input [3:0] a, b, c, d, e, output [15:0] x, z';
  const modules = [...rows.map((row) => row[1]), ...examplesOf('docs/reference.md', 'verilog')].map(
    (body, index) => `module m${index}(${ports}); ${body} assign z = y; endmodule\n`,
  );
  const files = await installedYosys('read_verilog in.v; prep; write_json in.json', { 'in.v': modules.join('') });
  const { sites, skipped } = extractSums(parseYosysJson(files['in.json']));
  expect(sites.map(({ cells }) => cells.length)).toEqual([...rows.map((row) => (row[2] === 'One sum' ? 2 : 1)), 1]);
  expect([rows.length, sites.at(-1)!.settings, skipped.length]).toEqual([3, { goal: 'delay' }, 1]);
});
