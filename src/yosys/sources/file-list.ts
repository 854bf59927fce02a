// File lists, as simulators take them with -f.

import { existsSync, readdirSync, statSync } from 'node:fs';
import { dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { InputError } from '../../support/errors.js';
import { readText } from '../../support/files.js';

export interface ListedSources {
  readonly files: string[];
  readonly include: string[];
  readonly define: string[];
  /** The lists themselves. */
  readonly lists: string[];
  readonly warnings: string[];
}

const WORD = /\/\/.*|#.*|\/\*[^]*?\*\/|((?:"[^"\n]*"|[^\s"])+)/g;
/** Simulators' options that take the next word, and mean nothing here. */
const IGNORED_WITH_VALUE = /^--?(top(-module)?|s|timescale|work|l|o)$/;

export function readFileLists(paths: readonly string[]): ListedSources {
  const listed: ListedSources = { files: [], include: [], define: [], lists: [], warnings: [] };
  const [libraries, extensions] = [[] as string[], [] as string[]];

  /** A path is taken from the working folder, or with -F from the list's. If it is not there, from the other. */
  function read(list: string, isRelative: boolean, parents: readonly string[]): void {
    const refuse = (problem: string, remedy: string) =>
      new InputError('bad-file-list', problem, remedy, { file: list });
    if (parents.includes(resolve(list))) throw refuse('this file list includes itself.', 'Take it out of the list.');
    listed.lists.push(list);
    const expand = (word: string): string =>
      word.replaceAll('"', '').replace(/\$(?:(\w+)|\{(\w+)\}|\((\w+)\))/g, (variable, plain, braced, bracketed) => {
        const value = process.env[plain ?? braced ?? bracketed];
        if (value === undefined) throw refuse(`${variable} is not set.`, 'Set it in the environment.');
        return value;
      });
    const locate = (path: string): string => {
      const places = isAbsolute(path) ? [path] : [path, join(dirname(list), path)];
      const found = (isRelative ? places.reverse() : places).find(existsSync);
      if (found === undefined)
        throw refuse(`it names ${path}, which is not there.`, 'Paths count from the working folder, or from the list.');
      return found;
    };
    const words = [...readText(list, 'file list').matchAll(WORD)].flatMap(([, word]) => (word ? expand(word) : []));
    while (words.length > 0) {
      const word = words.shift()!;
      const [, plus, values] = /^\+(incdir|define|libext)\+(.*)$/.exec(word) ?? [];
      const [, flag, attached] = /^-([fFvy]$|[ID])(.*)$/.exec(word) ?? [];
      if (plus) {
        const items = values.split('+').filter(Boolean);
        if (plus === 'incdir') listed.include.push(...items.map(locate));
        else (plus === 'define' ? listed.define : extensions).push(...items);
      } else if (flag) {
        const value = attached || words.shift();
        if (value === undefined) throw refuse(`${word} lacks its value.`, 'Write it after the option.');
        if (flag === 'D') listed.define.push(value);
        else if (flag === 'f' || flag === 'F') read(locate(value), flag === 'F', [...parents, resolve(list)]);
        else (flag === 'I' ? listed.include : flag === 'y' ? libraries : listed.files).push(locate(value));
      } else if (/^[-+]/.test(word)) {
        const option = IGNORED_WITH_VALUE.test(word) ? `${word} ${words.shift()}` : word;
        listed.warnings.push(`${list}: the option ${option} is passed over.`);
      } else listed.files.push(locate(word));
    }
  }

  for (const path of paths) read(path, false, []);
  const isSource = (name: string): boolean =>
    (extensions.length > 0 ? extensions : ['.v', '.sv']).includes(extname(name));
  for (const folder of libraries.filter((path) => statSync(path).isDirectory())) {
    listed.files.push(
      ...readdirSync(folder)
        .filter(isSource)
        .sort()
        .map((name) => join(folder, name)),
    );
  }
  return listed;
}
