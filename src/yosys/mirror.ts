import { readFileSync } from 'node:fs';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../support/errors.js';
import type { Sources } from './sources/sources.js';
import { isFile } from './sources/texts.js';

/**
 * The real files that the embedded Yosys may open, by their paths in its tree: the sources, and every file that a
 * string in them names from the working folder, the file's own, or an include folder. `aliases` name the latter.
 */
export function mirrorSources(sources: Sources, aliases: readonly string[]): [string, string][] {
  const mirrored = new Map<string, string>();
  const folders = [['', ''], ...sources.includes.map((folder, index) => [aliases[index], folder])];

  function mirror(asOpened: string, file: string): void {
    // The tree's root is the working folder too, and it takes `..` for `.`.
    const path = asOpened
      .split(/[/\\]/)
      .filter((name) => !/^\.{0,2}$/.test(name))
      .join('/');
    if (mirrored.get(path) === resolve(file)) return;
    if (mirrored.has(path)) {
      const problem = `the embedded Yosys cannot tell this file from ${mirrored.get(path)}.`;
      throw new InputError('ambiguous-path', problem, 'Rename one of them, or install Yosys.', { file });
    }
    mirrored.set(path, resolve(file));
    follow(readFileSync(file, 'utf8'), [[dirname(asOpened), dirname(file)], ...folders]);
  }

  function follow(text: string, bases: readonly string[][]): void {
    for (const name of new Set(Array.from(text.matchAll(/"([^"\n\0]{1,255})"/g), (match) => match[1]))) {
      for (const [alias, folder] of isAbsolute(name) ? [['', '']] : bases) {
        const file = join(folder, name);
        if (isFile(file)) mirror(`${alias}/${name}`, file);
      }
    }
  }

  for (const [name, copy] of Object.entries(sources.files)) {
    if (sources.netlists.includes(name)) continue;
    const text = Buffer.from(copy).toString();
    // A copy names its origin, beside which Yosys looks for the contents of a memory.
    const home = dirname(/^`file_push "(.*)"/.exec(text)?.[1] ?? '');
    follow(text.replace(/^`file_push .*/, ''), [[home, home], ...folders]);
  }
  for (const { path, staged } of sources.reading) if (!staged) mirror(path, path);
  return [...mirrored];
}
