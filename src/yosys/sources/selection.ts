// Which files Yosys must read, and which of their modules.

import { resolve } from 'node:path';
import { parseYosysJson } from '../../formats/yosys/read.js';
import { InputError } from '../../support/errors.js';
import type { ListedSources, NamedFile } from './file-list.js';
import { SourceHierarchy } from './hierarchy.js';
import { outlineNetlist, outlineVerilog, type ModuleOutline } from './outline.js';
import { Preprocessor } from './preprocess.js';
import { type SourceFile, SourceStaging } from './stage.js';
import { SourceTexts } from './texts.js';

/** What later files may need of a library's file, even if they take none of its modules. */
const SHARED_DECLARATION = /`(?:define|include)\b|^\s*package\b/m;

/** What the command line adds to the file lists. */
export interface Given {
  readonly files: readonly string[];
  readonly include: readonly string[];
  /** The `define` lines, those of the lists too. */
  readonly macros: string;
  readonly top?: string;
  readonly isCell: (name: string) => boolean;
}

export interface Selection {
  readonly texts: SourceTexts;
  readonly stage: SourceStaging;
  readonly reading: readonly SourceFile[];
  readonly modules: readonly ModuleOutline[];
  /** Undefined if the sources lack it. */
  readonly topModule?: ModuleOutline;
}

export function selectSources(listed: ListedSources, { files: named, include, macros, top, isCell }: Given): Selection {
  const files = distinctFiles([...listed.files, ...named.map((path) => ({ path, isLibrary: false }))]);
  const libraryFiles = listed.libraries.filter(({ isFolder }) => !isFolder);
  const libraryFolders = listed.libraries.filter(({ isFolder }) => isFolder);
  if (files.length === 0 && (top === undefined || libraryFolders.length === 0))
    throw new InputError('no-sources', 'no Verilog file is given.', 'Name one, or a list with -f.');

  // Verilator searches both kinds of folder for includes and for modules alike.
  const texts = new SourceTexts(listed.include, [...include, ...libraryFolders.map(({ path }) => path)]);
  const libraries = [...libraryFiles, ...libraryFolders, ...listed.include.map((path) => ({ path, isFolder: true }))];
  const stage = new SourceStaging(texts);
  const modulesIn = outliner(texts, macros, stage);
  // A library's file is outlined in its turn too, for its macros.
  const given = files.flatMap(({ path, isLibrary }) => modulesIn(path).filter(() => !isLibrary));
  const extensions = [...new Set([...listed.extensions, '.v', '.sv'])];
  const hierarchy = new SourceHierarchy({ given, libraries, extensions, modulesIn, isCell });
  const topModule = top === undefined ? hierarchy.chooseTop() : hierarchy.find(top);
  const modules = [...new Set([...given, ...hierarchy.below(topModule ? [topModule] : given)])];
  return { texts, stage, reading: stageVerilog(stage, texts, files, modules), modules, topModule };
}

/** A file that is named twice is read once, and as a source if it is named as one. */
function distinctFiles(named: readonly NamedFile[]): NamedFile[] {
  const files = new Map<string, NamedFile>();
  for (const file of named) {
    if (files.get(resolve(file.path))?.isLibrary !== false) files.set(resolve(file.path), file);
  }
  return [...files.values()];
}

/** Gives the modules of a file. The files must first be asked for in the order of reading, as macros carry over. */
function outliner(texts: SourceTexts, macros: string, stage: SourceStaging): (path: string) => ModuleOutline[] {
  const preprocessor = new Preprocessor(texts, macros);
  const outlines = new Map<string, ModuleOutline[]>();
  function outline(path: string): ModuleOutline[] {
    if (!texts.isNetlist(path)) return outlineVerilog(preprocessor.codeOf(path), path);
    const { text } = texts.read(path);
    const design = parseYosysJson(text, path);
    stage.addNetlist(design, text);
    return outlineNetlist(design, path);
  }
  return (path) => outlines.get(resolve(path)) ?? outlines.set(resolve(path), outline(path)).get(resolve(path))!;
}

/** The files in their order, and then those that library folders have given. */
function stageVerilog(
  stage: SourceStaging,
  texts: SourceTexts,
  files: readonly NamedFile[],
  modules: readonly ModuleOutline[],
): SourceFile[] {
  const found = modules.map(({ path }) => ({ path, isLibrary: true }));
  const all = distinctFiles([...files, ...found]).filter(({ path }) => !texts.isNetlist(path));
  return all.flatMap(({ path, isLibrary }) => {
    if (!isLibrary) return stage.add(path);
    const wanted = new Set(modules.flatMap((module) => (module.path === path ? module.name : [])));
    return wanted.size > 0 || SHARED_DECLARATION.test(texts.read(path).text) ? stage.add(path, wanted) : [];
  });
}
