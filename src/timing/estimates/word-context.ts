// What the neighbours of a word-level cell tell about the gates that Yosys will make of it.

import { type Bit, isNet, type Module, type ModuleCell } from '../../design/module.js';
import { integerOf } from '../../design/values.js';

/** Cells further back than this count with their full width, and as one operand. */
const MAX_DEPTH = 64;
const ADDITION = /^\$(add|sub)$/;
const SHIFT = /^\$(s?sh[lr]|shiftx?)$/;

export const bitsOnPort = ({ connections }: ModuleCell, name: string): readonly Bit[] => connections.get(name) ?? [];

export const isSigned = ({ parameters }: ModuleCell, port: string): boolean =>
  integerOf(parameters.get(`${port}_SIGNED`)) === 1n;

/** Of a shift by a constant: how many places it moves bits up. */
export function constantShift(cell: ModuleCell): number | undefined {
  const amount = bitsOnPort(cell, 'B');
  if (!SHIFT.test(cell.type) || amount.some(isNet)) return undefined;
  const isNegative = cell.type.startsWith('$shift') && isSigned(cell, 'B') && amount.at(-1) === '1';
  const places = amount.reduceRight((value: number, bit) => 2 * value + Number(bit === '1'), isNegative ? -1 : 0);
  return cell.type.endsWith('l') ? places : -places;
}

export class WordContext {
  private readonly widths = new Map<number, number>();
  private readonly addends = new Map<number, number>();
  private readonly results = new Map<number, { cell: number; column: number } | undefined>();
  private portNets?: Set<Bit>;
  private depth = 0;

  constructor(private readonly module: Module) {}

  /** How many low bits of a word say anything. Those above are constant, or only repeat its sign. */
  widthOf(bits: readonly Bit[]): number {
    const isIdle = (bit: Bit, below?: Bit): boolean => {
      if (!isNet(bit) || bit === below) return true;
      const result = this.resultOn(bit);
      return result !== undefined && below !== undefined && result.column >= this.resultWidth(result.cell);
    };
    return bits.findLastIndex((bit, column) => !isIdle(bit, bits[column - 1])) + 1;
  }

  /** The same of a cell's result. Infinity where its operands do not bound it. */
  resultWidth(index: number): number {
    return this.recall(this.widths, index, Infinity, () => {
      const cell = this.module.cells.at(index);
      const [a, b] = ['A', 'B'].map((port) => this.widthOf(bitsOnPort(cell, port)));
      const places = constantShift(cell);
      if (places !== undefined) return Math.max(1, a + places);
      if (ADDITION.test(cell.type) || cell.type === '$neg') return Math.max(a, b) + 1;
      if (cell.type === '$mul') return a + b;
      // Constants that differ above both words make one more bit.
      return /^\$(mux|and|or|xn?or|not|pos)$/.test(cell.type) ? Math.max(a, b) + 1 : Infinity;
    });
  }

  /** Yosys makes one tree of an addition and the additions that it alone reads. These are their rows, for A and B. */
  rowsOf(index: number): number[] {
    const cell = this.module.cells.at(index);
    return ['A', 'B'].map((port) => {
      const first = bitsOnPort(cell, port).find(isNet);
      const inner = first === undefined ? undefined : this.resultOn(first)?.cell;
      if (inner === undefined || this.additionAfter(inner) !== index) return 1;
      return this.recall(this.addends, inner, 1, () => this.rowsOf(inner).reduce((a, b) => a + b));
    });
  }

  /** The addition that takes an addition's whole result as an operand, if nothing else reads it. */
  additionAfter(index: number): number | undefined {
    const { cells, ports } = this.module;
    if (!ADDITION.test(cells.typeAt(index))) return undefined;
    const result = bitsOnPort(cells.at(index), 'Y');
    const readers = new Set(result.filter(isNet).flatMap((net) => cells.on(net).filter((cell) => cell !== index)));
    const [reader] = readers;
    if (readers.size !== 1 || !ADDITION.test(cells.typeAt(reader))) return undefined;
    this.portNets ??= new Set(ports.flatMap(({ bits }) => bits));
    const isOperand = ['A', 'B'].some((port) => bitsOnPort(cells.at(reader), port)[0] === result[0]);
    return isOperand && !result.some((bit) => this.portNets!.has(bit)) ? reader : undefined;
  }

  private resultOn(net: number): { cell: number; column: number } | undefined {
    if (this.results.has(net)) return this.results.get(net);
    this.results.set(net, undefined);
    const { cells } = this.module;
    for (const cell of cells.on(net)) {
      if (!/^\$[a-z]+$/.test(cells.typeAt(cell))) continue;
      bitsOnPort(cells.at(cell), 'Y').forEach((bit, column) => isNet(bit) && this.results.set(bit, { cell, column }));
    }
    return this.results.get(net);
  }

  /** A figure of a cell, worked out once. On a loop, or too far back, it is `unknown`. */
  private recall(known: Map<number, number>, cell: number, unknown: number, work: () => number): number {
    if (known.has(cell) || this.depth === MAX_DEPTH) return known.get(cell) ?? unknown;
    known.set(cell, unknown);
    this.depth++;
    known.set(cell, work());
    this.depth--;
    return known.get(cell)!;
  }
}
