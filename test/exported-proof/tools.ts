import { join } from 'node:path';
import { execa } from 'execa';
import type { ExportedProof } from '../../src/index.js';
import { Random } from '../../src/support/random.js';
import { folderWith } from '../flows/tools.js';

export const QUICK = { effort: 'low', goal: 'area', jobs: 1, exportProof: true } as const;
export const QUICK_FLAGS = ['--effort', 'low', '--goal', 'area', '--jobs', '1'];

export async function runCheck(cwd: string, folder: string, netlist: string, env = {}) {
  const { exitCode, all } = await execa('sh', [join(folder, 'check.sh'), netlist], {
    cwd,
    env,
    all: true,
    reject: false,
  });
  return { exitCode, log: all };
}

export function check(proof: ExportedProof | undefined, netlist: string, env = {}) {
  const files = Object.entries(proof!).map(([name, content]) => [`proof/${name}`, Buffer.from(content)]);
  return runCheck(folderWith({ ...Object.fromEntries(files), netlist }), 'proof', 'netlist', env);
}

export function picker(seed: number) {
  const random = new Random(seed);
  return <T>(items: readonly T[]): T => items[(random.word() >>> 0) % items.length];
}

/** The text with one seeded match of the pattern changed. */
export function mutated(
  text: string,
  pattern: RegExp,
  change: (match: string) => string,
  pick: ReturnType<typeof picker>,
) {
  const { 0: match, index } = pick([...text.matchAll(pattern)]);
  return text.slice(0, index) + change(match) + text.slice(index + match.length);
}
