import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { createProgram } from '../../src/cli/program.js';
import { jsonOf, multiplier } from '../formats-yosys/sketch.js';
import { COMMAND, needs, runMulsmith, scratchFolder } from '../support/needs.js';

const NETLIST = jsonOf({ top: multiplier(3, 3, 6, { attributes: { src: 'rtl/größe.v:2.14-2.19' } }) });
const QUICK = ['--effort', 'low', '--partial-products', 'and', '--jobs', '1'];

/** A folder with in.json, and an out.json from an earlier run. */
function workspace(netlist: string | Buffer = NETLIST) {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, 'in.json'), netlist);
  writeFileSync(join(cwd, 'out.json'), 'earlier');
  const read = (name: string) => readFileSync(join(cwd, name), 'utf8');
  const run = (...flags: string[]) => runMulsmith(['map', 'in.json', '-o', 'out.json', ...QUICK, ...flags], { cwd });
  const expectUntouched = () =>
    expect([readdirSync(cwd).sort(), read('out.json')]).toEqual([['in.json', 'out.json'], 'earlier']);
  return { cwd, read, run, expectUntouched };
}

test('map writes the netlist and the report, and its summary to standard error', async () => {
  const { run, read } = workspace();
  const { exitCode, stdout, stderr } = await run('--report', 'report.json', '--goal', 'delay', '--goal', 'area');
  expect([exitCode, stdout]).toEqual([0, '']);
  const [entry] = JSON.parse(read('report.json')).multipliers;
  expect(entry).toMatchObject({ module: 'top', cell: '$mul$0', status: 'replaced', goal: 'area' });
  expect(stderr).toMatch(
    new RegExp(`größe.v:2 +u3\\*u3 -> 6 .* ${entry.delayNs.toFixed(3)} +${entry.area.toFixed(1)}`),
  );
  expect(stderr).toMatch(/generic library/);
  expect(Object.keys(JSON.parse(read('out.json')).modules.top.cells)).toHaveLength(entry.cellCount);
});

test('pipes, the input as output, other encodings and more jobs give the same bytes', async () => {
  const piped = await runMulsmith(['map', '-', '-o', '-', ...QUICK], { input: NETLIST, stripFinalNewline: false });
  const { run, read } = workspace(gzipSync(Buffer.from(`\ufeff${NETLIST}`, 'utf16le')));
  expect((await run('-o', 'in.json', '--jobs', '2')).exitCode).toBe(0);
  expect(read('in.json')).toBe(piped.stdout);
});

test('a missed limit is a warning, and with --strict exit 1', async () => {
  const { run, expectUntouched } = workspace();
  expect(await run('--max-delay', '1ps', '--strict')).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/missed by/),
  });
  expectUntouched();
  expect(await run('--max-delay', '1ps')).toMatchObject({
    exitCode: 0,
    stderr: expect.stringMatching(/warning: .*missed by/),
  });
});

test.each([
  [NETLIST.slice(0, 300), [], /in.json:\d+: the file ends/],
  [NETLIST, ['--liberty', 'absent.lib'], /absent.lib: cannot read/],
  [NETLIST, ['--driver', 'BUF_X3'], /Did you mean "BUF_X\d+"/],
  [NETLIST, ['--adder', 'koggestone'], /Did you mean "kogge-stone"/],
  [NETLIST, ['--librety', 'x'], /Did you mean --liberty/],
  [NETLIST, ['--jobs', '0'], /from 1 to 256/],
  [NETLIST, ['--tree', 'rb'], /do not go together/],
  [NETLIST, ['--report', 'absent/report.json'], /absent\/report.json: cannot write/],
  [NETLIST, ['--report', 'in.json'], /in.json: .*input/],
])('bad input %# is exit 2, with no stack trace and no file touched', async (netlist, flags, message) => {
  const { run, expectUntouched } = workspace(netlist);
  const { exitCode, stderr } = await run(...flags);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(exitCode).toBe(2);
  expectUntouched();
});

test.runIf(needs(existsSync('/dev/full'), '/dev/full'))('a full disk keeps the earlier output', async () => {
  const { run, expectUntouched } = workspace();
  expect(await run('--report', '/dev/full')).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(/full/) });
  expectUntouched();
});

/** Runs a long job, with some code loaded ahead of the command and of each worker. */
async function runWith(code: string) {
  const { cwd, expectUntouched } = workspace(jsonOf({ top: multiplier(24, 24) }));
  const preload = join(scratchFolder(), 'preload.cjs');
  writeFileSync(preload, `const { isMainThread, threadId } = require('node:worker_threads');\n${code}`);
  const words = ['--require', preload, COMMAND, 'map', 'in.json', '-o', 'out.json', '--jobs', '2'];
  // One sum gets worker threads only at high effort.
  const result = await execa(process.execPath, [...words, '--effort', 'high'], { cwd, reject: false });
  expect(result.stderr).not.toMatch(/^\s+at /m);
  expectUntouched();
  return result;
}

test('an interrupt says so, and leaves nothing behind', async () => {
  const { exitCode, stderr } = await runWith("if (!isMainThread) process.kill(process.pid, 'SIGINT');");
  expect(stderr).toMatch(/stopped by SIGINT/);
  expect(exitCode).toBe(130);
});

// The first thread runs the command, and the later ones its tasks.
test.each([
  ['as it starts', 'if (threadId > 1) process.exit(3)'],
  ['at work', 'if (threadId > 1) Math.exp = () => process.exit(3)'],
  ['with the command', 'if (threadId === 1) process.exit(3)'],
])('a worker that dies %s says so, and leaves nothing behind', async (_, death) => {
  const { exitCode, stderr } = await runWith(death);
  expect(stderr).toMatch(/worker/i);
  expect(exitCode).toBe(1);
});

test('the help gives the default of every optional flag', () => {
  const lacking = createProgram().commands.flatMap((command) =>
    command.options
      .filter((option) => !option.mandatory && !/default/.test(command.createHelp().optionDescription(option)))
      .map((option) => `${command.name()} ${option.long}`),
  );
  expect(lacking).toEqual([]);
});

test('the help gives the unit of every quantity', () => {
  const options = createProgram().commands.flatMap((command) => command.options);
  const quantities = options.filter(({ flags }) => /<(ns|fF)>/.test(flags));
  expect(new Set(quantities.map(({ long }) => long))).toEqual(
    new Set(['--load', '--wire-cap', '--max-delay', '--clock-period']),
  );
  for (const { flags, description } of quantities) expect(description).toContain(`in ${/<(\w+)>/.exec(flags)![1]}`);
});
