// Which design is meant: its top module, and the modules that it takes from the libraries of a file list. Versions of
// Yosys choose different tops, and none searches a library as a simulator does.

import { join } from 'node:path';
import { InputError } from '../../support/errors.js';
import { listSome } from '../../support/printable.js';
import type { ModuleLibrary } from './file-list.js';
import type { ModuleOutline } from './outline.js';
import { isFile } from './texts.js';

const SHOWN_CANDIDATES = 10;

export interface ModuleSources {
  /** The modules of the files that are named as sources. */
  readonly given: readonly ModuleOutline[];
  /** In the order of the search. */
  readonly libraries: readonly ModuleLibrary[];
  /** Of the files in a library folder. */
  readonly extensions: readonly string[];
  readonly modulesIn: (path: string) => readonly ModuleOutline[];
  /** Whether the Liberty files have a cell of this name, which then takes the module's place. */
  readonly isCell: (name: string) => boolean;
}

export class SourceHierarchy {
  private readonly byName: Map<string, ModuleOutline | undefined>;
  /** The files that were found in a folder. Each may define more modules than the one that it is named after. */
  private readonly opened = new Set<string>();

  constructor(private readonly sources: ModuleSources) {
    this.byName = new Map(sources.given.map((module) => [module.name, module]));
  }

  /** Searches the libraries only if the sources lack the module. */
  find(name: string): ModuleOutline | undefined {
    if (!this.byName.has(name)) this.byName.set(name, this.search(name));
    return this.byName.get(name);
  }

  /** `roots`, and all that they instantiate at any depth. */
  below(roots: readonly ModuleOutline[]): Set<ModuleOutline> {
    const { isCell } = this.sources;
    const found = new Set(roots);
    for (const { name, types, positionalTypes } of found) {
      if (isCell(name)) continue;
      for (const type of types) {
        // A cell's model is needed only for the order of its ports.
        const module = isCell(type) && !positionalTypes.has(type) ? undefined : this.find(type);
        if (module) found.add(module);
      }
    }
    return found;
  }

  /** The one module of the sources that no other instantiates. Undefined if they have none with contents. */
  chooseTop(): ModuleOutline | undefined {
    const { given, isCell } = this.sources;
    const distinct = [...new Set(given.map(({ name }) => this.find(name)!))];
    const modules = distinct.filter(({ name, kind }) => kind === 'module' && !isCell(name));
    const marked = modules.filter(({ isMarkedTop }) => isMarkedTop);
    if (marked.length === 1) return marked[0];
    const instantiated = new Set(
      [...this.below(distinct)].flatMap(({ name, types }) => [...types].filter((type) => type !== name)),
    );
    const candidates = modules.filter(({ name }) => !instantiated.has(name));
    if (candidates.length === 1 || modules.length === 0) return candidates[0];
    const problem =
      candidates.length > 1
        ? `the top module is not clear, since nothing instantiates ${listOf(candidates)}.`
        : `the top module is not clear, since each of these is instantiated: ${listOf(modules)}.`;
    throw new InputError('no-top', problem, 'Name one with --top.');
  }

  private search(name: string): ModuleOutline | undefined {
    const { libraries, extensions, modulesIn } = this.sources;
    const paths = libraries.flatMap(({ path, isFolder }) =>
      isFolder ? extensions.map((extension) => join(path, name + extension)).filter(isFile) : path,
    );
    for (const path of [...this.opened, ...paths]) {
      const module = modulesIn(path).find((each) => each.name === name);
      if (!module) continue;
      if (!libraries.some((library) => library.path === path)) this.opened.add(path);
      return module;
    }
    return undefined;
  }
}

function listOf(modules: readonly ModuleOutline[]): string {
  const names = modules.map(({ name, path }) => `${name} (${path})`);
  return listSome(names, SHOWN_CANDIDATES);
}
