// What the readers of switching activity have in common.
import { InputError } from '../../support/errors.js';

/** A signal as a dump declares it. Its bits are numbered from `first` on, the rightmost first. */
export interface DumpedWire {
  /** With its scopes, as `plainName` spells it. One bit of a vector ends in its index. */
  readonly name: string;
  readonly first: number;
  readonly width: number;
  /** The declared range. */
  readonly range?: readonly [left: number, right: number];
}

/** For each input of a block, its value in each operation as a digit. An input that is not in the dump has none. */
export type Traces = readonly string[];

/** Picks the groups of bits to follow, once the wires are known. -1 stands for a bit that is not there. */
export type WireSelector = (wires: readonly DumpedWire[]) => readonly (readonly number[])[];

/** Takes a file line by line, and gives the traces of each group, or none for a group that never changes. */
export interface DumpReader {
  readLine(text: string): void;
  finish(): (Traces | undefined)[];
}

/** The most operations that are kept of one group. */
export const MOST_OPERATIONS = 2048;

/** A fault in the line that is being read. Whoever counts the lines adds the place. */
export function malformed(problem: string): InputError {
  return new InputError('bad-activity', problem, 'Write the file again, and let the simulation run to its end.');
}

/** Without escapes and unnamed generate blocks, with dots between scopes and indices in brackets. */
export function plainName(name: string): string {
  return name
    .replace(/[\\\s"]/g, '')
    .replace(/\((-?\d+(?::-?\d+)?)\)/g, '[$1]')
    .replaceAll('/', '.')
    .replace(/(?<=^|\.)genblk\d+\./g, '');
}
