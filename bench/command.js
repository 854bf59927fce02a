// Runs a program in a fresh process under GNU time.
import { execa } from 'execa';
import { packagePath } from '../src/support/package-root.js';

export const MULSMITH = [process.execPath, packagePath('dist', 'cli', 'main.js')];

/** Gives its wall and processor time in seconds, and its peak memory. */
export async function timed(cwd, words) {
  const { stderr } = await execa('time', ['-f', '%e %U %S %M', ...words], { cwd });
  const [wall, user, system, kilobytes] = stderr.split('\n').at(-1).split(' ').map(Number);
  return { wall, cpu: user + system, megabytes: (kilobytes * 1024) / 1e6 };
}
