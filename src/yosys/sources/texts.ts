// The text of the user's source files, each read once, and where their includes are found.

import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { decodeStored, MAX_FILE_BYTES, readStored } from '../../support/files.js';

const WHAT = 'Verilog file';

export interface SourceText {
  readonly path: string;
  readonly text: string;
  /** Whether the file holds just this text, and can be read again. */
  readonly isPlain: boolean;
}

export class SourceTexts {
  private readonly byPath = new Map<string, SourceText>();

  /** Simulators search a list's folders before that of the including file, and Yosys searches its own after that. */
  constructor(
    private readonly listedFolders: readonly string[],
    private readonly givenFolders: readonly string[],
  ) {}

  get includeFolders(): string[] {
    return [...new Set([...this.listedFolders, ...this.givenFolders])];
  }

  /** All that has been read. */
  get paths(): string[] {
    return [...this.byPath.keys()];
  }

  read(path: string): SourceText {
    if (!this.byPath.has(path)) {
      const stored = readStored(path, WHAT, MAX_FILE_BYTES);
      const decoded = decodeStored(stored, path, WHAT, MAX_FILE_BYTES);
      // Yosys drops a carriage return, so a comment that one ends would run on.
      const text = decoded.toString().replace(/\r(?!\r*\n)/g, '\n');
      this.byPath.set(path, { path, text, isPlain: path !== '-' && stored.equals(Buffer.from(text)) && isFile(path) });
    }
    return this.byPath.get(path)!;
  }

  isNetlist(path: string): boolean {
    return /^\s*\{/.test(this.read(path).text);
  }

  /** Every file that `parent` may mean by this name. The first counts. */
  findIncluded(name: string, parent: string): string[] {
    const folders = ['', ...this.listedFolders, dirname(parent), ...this.givenFolders];
    return [...new Set(folders.map((folder) => resolve(folder, name)))].filter(isFile);
  }
}

export const isFile = (path: string): boolean => kindOf(path) === 'file';
export const isFolder = (path: string): boolean => kindOf(path) === 'folder';

function kindOf(path: string): 'file' | 'folder' | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() ? 'file' : stats.isDirectory() ? 'folder' : undefined;
  } catch {
    return undefined;
  }
}
