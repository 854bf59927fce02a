// A run that cannot go on names the cause, and leaves no process and no file behind.

import { closeSync, existsSync, mkdirSync, openSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { execa } from 'execa';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { folderWith, readIn } from '../flows/tools.js';
import { COMMAND, needsTool, runMulsmith } from '../support/needs.js';

const SOURCE = 'module top(input [1:0] a, output y); assign y = ^a; endmodule\n';
const SYNTH = ['synth', 'top.v', '-o', 'out.v', '--yosys', './yosys'];

/** With a script in the place of Yosys. */
function folderWithYosys(script: string) {
  const cwd = folderWith({ 'top.v': SOURCE, yosys: `#!/bin/sh\n${script}\n` });
  mkdirSync(join(cwd, 'tmp'));
  return { cwd, env: { TMPDIR: join(cwd, 'tmp') } };
}

describe.runIf(process.platform === 'linux' && needsTool('sleep', 'mv', 'mkfifo'))('on Linux', () => {
  test.each([
    ['kill -KILL $$', /SIGKILL, which the system sends when memory runs out/],
    [
      'echo "terminate called after throwing an instance of \'std::bad_alloc\'" >&2; kill -ABRT $$',
      /ran out of memory/,
    ],
    ['echo "ERROR: ABC: execution of command abc failed: return code 137." >&2; exit 1', /ran out of memory/],
    ['kill -SEGV $$', /crashed with SIGSEGV/],
    ['kill -XCPU $$', /limit on processor time/],
  ])('a Yosys that ends by: %s', async (script, cause) => {
    const { exitCode, stderr } = await runMulsmith(SYNTH, folderWithYosys(`ulimit -c 0; ${script}`));
    expect([exitCode, stderr]).toEqual([2, expect.stringMatching(cause)]);
    expect(stderr).not.toContain('0.23 or later');
  });

  test.each([0, 1])('a disk that Yosys fills before it exits with %i', async (code) => {
    // From then on, a write to the file that tests the room fails as on a full disk.
    const { stderr } = await runMulsmith(SYNTH, folderWithYosys(`ln -s /dev/full "$TMPDIR/../room"; exit ${code}`));
    expect(stderr).toMatch(/tmp: cannot write temporary files here: the disk is full.*\n.*TMPDIR/);
  });

  test('SIGKILL ends Yosys and its children too, and their files go', async () => {
    // More than a pipe holds, so the script goes on only once the command is waiting for it.
    const options = folderWithYosys('printf "%2000000s"\nsleep 600 &\necho $$ $! > pids.new\nmv pids.new pids\nwait');
    const run = execa(process.execPath, [COMMAND, ...SYNTH], { ...options, reject: false });
    const pids = await vi.waitFor(() => readIn(options.cwd, 'pids').trim().split(' '), 120_000);
    run.kill('SIGKILL');
    const isRunning = (pid: string) => existsSync(`/proc/${pid}`) && !/\) Z/.test(readIn('/proc', `${pid}/stat`));
    await vi.waitFor(() => expect([pids.filter(isRunning), readdirSync(options.env.TMPDIR)]).toEqual([[], []]), 60_000);
  });

  test('a signal gets through while the command waits for a pipe', async () => {
    const cwd = folderWith({});
    await execa('mkfifo', ['in.json'], { cwd });
    const run = execa(process.execPath, [COMMAND, 'map', 'in.json', '-o', 'out.json'], { cwd, reject: false });
    const writer = openSync(join(cwd, 'in.json'), 'w');
    onTestFinished(() => closeSync(writer));
    run.kill('SIGINT');
    expect((await run).stderr).toContain('stopped by SIGINT');
  });

  test('and while it computes', async () => {
    const cwd = folderWith({});
    const words = ['generate', '--width', '128', '--jobs', '1', '--effort', 'high', '-o', 'out.v'];
    const run = execa(process.execPath, [COMMAND, ...words], { cwd, env: { MULSMITH_CACHE: 'off' }, reject: false });
    const ticksUsed = () => Number(readIn('/proc', `${run.pid}/stat`).split(' ')[13]);
    await vi.waitFor(() => expect(ticksUsed()).toBeGreaterThan(200), 120_000);
    run.kill('SIGTERM');
    expect(await run).toMatchObject({ stderr: expect.stringContaining('stopped by SIGTERM') });
    expect(readdirSync(cwd)).toEqual([]);
  });
});

test.each(['1', '2'])('a heap that runs out with --jobs %s', async (jobs) => {
  const cwd = folderWith({});
  const env = { NODE_OPTIONS: '--max-old-space-size=24', MULSMITH_CACHE: 'off' };
  const { exitCode, stderr } = await runMulsmith(['generate', '--width', '200', '--jobs', jobs, '-o', 'out.v'], {
    cwd,
    env,
  });
  expect([exitCode, readdirSync(cwd)]).toEqual([2, []]);
  expect(stderr).toMatch(/^error: Node ran out of memory.*\n.*--max-old-space-size=\d+\.$/);
});
