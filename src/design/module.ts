// A module of a design, in Yosys's terms. The cells and wires of a file stay in its bytes and are decoded when asked
// for, so that millions of cells cost little more memory than the file. Keep ids, not decoded objects, of a large walk.

/** A net of one module, or a constant. Connected wires share numbers. */
export type Bit = number | '0' | '1' | 'x' | 'z';

/** A parameter or attribute as the file has it. `values.ts` decodes it. */
export type Value = string | number;
export type Values = ReadonlyMap<string, Value>;

export type Direction = 'input' | 'output' | 'inout';

export interface Port {
  readonly name: string;
  readonly direction: Direction;
  /** Least significant first, whatever `offset` and `upto` say. */
  readonly bits: readonly Bit[];
  /** The lowest index of the declared range, and whether the range ascends, as in `[0:7]`. */
  readonly offset: number;
  readonly upto: boolean;
}

export interface ModuleCell {
  readonly name: string;
  readonly type: string;
  readonly parameters: Values;
  readonly attributes: Values;
  readonly connections: ReadonlyMap<string, readonly Bit[]>;
  /** Empty where the writer did not know the cell's type. */
  readonly directions: ReadonlyMap<string, Direction>;
}

export interface Wire {
  readonly name: string;
  readonly bits: readonly Bit[];
  readonly attributes: Values;
  readonly offset: number;
  readonly upto: boolean;
}

/** A module's cells or wires. An entry keeps its id through all edits, so ids have gaps where one was removed. */
export interface Entries<T> extends Iterable<T> {
  readonly count: number;
  /** Above every id. */
  readonly idLimit: number;
  /** Ascending: first the file's entries, in its order. */
  ids(): number[];
  has(id: number): boolean;
  /** May decode the entry anew on each call, in a few microseconds. */
  at(id: number): T;
  nameAt(id: number): string;
  /** The entries that connect to a net, as driver or reader: each once, ascending. */
  on(net: number): number[];
}

export interface Cells extends Entries<ModuleCell> {
  /** Costs nothing, unlike `at`. */
  typeAt(id: number): string;
}

export interface Module {
  /** Names are spelt as in the file: public ones have no backslash unless they start with a digit or `$`. */
  readonly name: string;
  readonly attributes: Values;
  readonly ports: readonly Port[];
  readonly cells: Cells;
  readonly wires: Entries<Wire>;
  /** As the file has them; only compared. */
  readonly memories?: unknown;
  /** Above every net number in use. Numbers may be sparse. */
  readonly netLimit: number;
}

/** Changes to one module. Whatever they do not name is written as it was read. */
export interface ModuleEdit {
  readonly removedCells: ReadonlySet<number>;
  readonly addedCells: readonly ModuleCell[];
  readonly addedWires: readonly Wire[];
  /** Nets that have become another net or a constant. Every reference is rewritten, in what is added too. */
  readonly aliases: ReadonlyMap<number, Bit>;
}

export const isNet = (bit: Bit): bit is number => typeof bit === 'number';

export const NO_EDIT: ModuleEdit = { removedCells: new Set(), addedCells: [], addedWires: [], aliases: new Map() };

export const NO_VALUES: Values = new Map();

export function scalarWire(name: string, net: number): Wire {
  return { name, bits: [net], attributes: NO_VALUES, offset: 0, upto: false };
}

/** The index by which Verilog names a bit. `place` counts from the least significant. */
export function declaredIndex(
  { bits, offset, upto }: { bits: readonly unknown[]; offset: number; upto: boolean },
  place: number,
): number {
  return offset + (upto ? bits.length - 1 - place : place);
}

export function typesIn({ cells }: Module): string[] {
  return cells.ids().map((id) => cells.typeAt(id));
}

export function idsByName(entries: Entries<unknown>): Map<string, number> {
  return new Map(entries.ids().map((id) => [entries.nameAt(id), id]));
}
