// A Yosys JSON netlist. Cells and wires stay in the file's bytes and are decoded when asked for, so that a design of
// millions of cells costs little more memory than its file. Keep indices, not the decoded objects, of a large walk.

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

/** A module's cells or wires, in the file's order. */
export interface Entries<T> extends Iterable<T> {
  readonly count: number;
  /** Decodes the entry anew on each call, in a few microseconds. */
  at(index: number): T;
  nameAt(index: number): string;
  /** The entries that connect to a net, as driver or reader: each once, ascending. */
  on(net: number): number[];
}

export interface Cells extends Entries<ModuleCell> {
  /** Costs nothing, unlike `at`. */
  typeAt(index: number): string;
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

export interface YosysDesign {
  /** For messages. */
  readonly file: string;
  readonly modules: ReadonlyMap<string, Module>;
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

export function typesIn({ cells }: Module): string[] {
  return Array.from({ length: cells.count }, (_, index) => cells.typeAt(index));
}

export function cellTypes({ modules }: YosysDesign): Set<string> {
  return new Set([...modules.values()].flatMap(typesIn));
}
