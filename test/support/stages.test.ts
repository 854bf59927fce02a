import { join } from 'node:path';
import { execa } from 'execa';
import { expect, onTestFinished, test, vi } from 'vitest';
import { inStage, stageProgress, watchStages } from '../../src/support/stages.js';
import { folderWith } from '../flows/tools.js';
import { COMMAND, needsTool } from './needs.js';

test('stages nest across awaits, and their times add up, also where runs overlap or fail', async () => {
  let now = 0;
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const [shown, said]: string[][] = [[], []];
  await watchStages('all', { show: (line) => shown.push(line), verbose: (line) => said.push(line) }, async () => {
    now += 1000;
    const twin = async () => {
      await undefined;
      inStage('inner', () => stageProgress()!(1, 4, String((now += 2000))));
    };
    await Promise.all([inStage('twin', twin), inStage('twin', twin)]);
    await expect(inStage('failing', () => Promise.reject(new Error(String((now += 500)))))).rejects.toThrow();
  });
  expect(shown).toContain('all > twin > inner 1/4 (3000)');
  expect(shown.at(-1)).toBe('all');
  expect(said).toEqual([
    'time:    5.50 s  all',
    'time:    4.00 s    twin, 2 times',
    'time:    4.00 s      inner, 2 times',
    'time:    0.00 s      the rest',
    'time:    0.50 s    failing',
    'time:    1.00 s    the rest',
  ]);
});

test.runIf(needsTool('script', 'sleep'))("a terminal shows Yosys's step, and the line is gone afterwards", async () => {
  const cwd = folderWith({
    'top.v': 'module top(input a, output y); assign y = ~a; endmodule\n',
    // It says what the script's second step would, and waits until that has been shown.
    yosys: '#!/bin/sh\nsed -n "3s/^log -stderr //p" "$3" >&2\nuntil [ -e seen ]; do sleep 0.1; done\nexit 1\n',
  });
  const env = { NODE: process.execPath, COMMAND, TERM: 'xterm', SHELL: '/bin/sh' };
  const line = '"$NODE" "$COMMAND" synth top.v -o out.v --yosys ./yosys';
  const run = execa('script', ['-qc', line, '/dev/null'], { cwd, env, reject: false });
  for await (const chunk of run.iterable({ binary: true })) {
    if (/synth > elaborating > Yosys 1\/\d+ \(hierarchy\)/.test(Buffer.from(chunk).toString()))
      await execa('sh', ['-c', ': > "$0"', join(cwd, 'seen')]);
  }
  expect((await run).stdout.split('\r\x1b[K').at(-1)).toMatch(/^error: [^]*Yosys failed with exit code 1\.\r\n/);
});
