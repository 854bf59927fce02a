// Places outside the checkout, as a user who has Python and no Node has them.
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { execa } from 'execa';
import { packagePath } from '../../src/support/package-root.js';

const FOLDERS = (process.env.PATH ?? '').split(delimiter).filter((folder) => existsSync(folder));

/** Fills a folder with links to the programs on PATH, less Node's. */
export function programsWithoutNode(folder: string) {
  mkdirSync(folder, { recursive: true });
  const linked = new Set<string>();
  for (const from of FOLDERS) {
    for (const name of readdirSync(from)) {
      if (/^(node|nodejs|npm|npx|corepack|mulsmith)$/.test(name) || linked.has(name)) continue;
      symlinkSync(join(from, name), join(folder, name));
      linked.add(name);
    }
  }
  return folder;
}

/** Options for execa: this PATH, and none of the variables that would help a program to find Node or a plugin. */
export function withOnly(...path: string[]) {
  const kept = Object.entries(process.env).filter(
    ([name]) => !/^(MULSMITH_(?!CACHE)|PYTHONPATH|NODE$|npm_)/.test(name),
  );
  return { extendEnv: false, env: { ...Object.fromEntries(kept), PATH: path.join(delimiter) } };
}

/** The Python that runs a program on PATH. */
export function pythonOf(program: string) {
  const script = FOLDERS.map((folder) => join(folder, program)).find((path) => existsSync(path))!;
  return /^#!(.*)/.exec(readFileSync(script, 'utf8'))![1];
}

/** Writes a repository of the project's files as they are now, committed or not. */
export async function cloneInto(cwd: string) {
  const list = await execa('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard'], {
    cwd: packagePath(),
  });
  for (const name of list.stdout.split('\0').filter((name) => name && existsSync(packagePath(name)))) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), readFileSync(packagePath(name)));
  }
  const identity = ['-c', 'user.name=test', '-c', 'user.email=test@localhost'];
  for (const words of [['init'], ['add', '.'], [...identity, 'commit', '-m', 'Test']])
    await execa('git', words, { cwd });
  return cwd;
}
