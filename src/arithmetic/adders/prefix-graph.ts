// A prefix graph says how the carries of an adder are grouped, and nothing of its gates.
import type { CircuitBuilder } from '../builder.js';
import { FALSE, TRUE } from '../circuit.js';
import type { Literal } from '../circuit.js';
import { addBits, propagateOf, sumOfBits } from './columns.js';
import type { AdderBits, AdderColumns } from './columns.js';

/** With w = `carries.length`, node c < w is column c alone, and node w + k is `joins[k]`. */
export type PrefixNode = number;

/** An adder's graph has one column less than the adder, whose last carry nobody reads. */
export interface PrefixGraph {
  /** Each joins two earlier nodes whose columns meet or overlap. */
  readonly joins: readonly (readonly [upper: PrefixNode, lower: PrefixNode])[];
  /** For each column, the node that reaches from it down to column 0. */
  readonly carries: readonly PrefixNode[];
  /** Columns whose carry is never formed: the lower part of its last join selects the sum above it. */
  readonly selected?: ReadonlySet<number>;
  /**
   * Columns whose groups leave out the column's own propagate, as in Ling, "High-Speed Binary Adder". Two neighbouring
   * columns then join by a plain OR, and whatever reads such a group puts the propagate back. Joins must not overlap.
   */
  readonly ling?: ReadonlyMap<number, LingSum>;
}

/** How the sum above a Ling column gets its carry: by an AND with the propagate, or selected by the group itself. */
export type LingSum = 'and' | 'mux';

/** Where the group of columns `high` down to `low` is cut: the lowest column of its upper part. */
export type Split = (high: number, low: number) => number;

export function graphFromSplit(width: number, split: Split): PrefixGraph {
  const joins: [PrefixNode, PrefixNode][] = [];
  const nodes = new Map<number, PrefixNode>();
  const nodeOf = (high: number, low: number): PrefixNode => {
    let node = high === low ? high : nodes.get(high * width + low);
    if (node === undefined) {
      const cut = split(high, low);
      node = width - 1 + joins.push([nodeOf(high, cut), nodeOf(cut - 1, low)]);
      nodes.set(high * width + low, node);
    }
    return node;
  };
  const carries = Array.from({ length: Math.max(width, 0) }, (_, column) => nodeOf(column, 0));
  return { joins, carries };
}

/** When each column's carry-out is ready, given when each column's generate and propagate are. */
export function carryArrivals(graph: PrefixGraph, columnArrivals: readonly number[], joinDelay: number): number[] {
  const arrivals = columnArrivals.slice(0, graph.carries.length);
  for (const [upper, lower] of graph.joins) arrivals.push(Math.max(arrivals[upper], arrivals[lower]) + joinDelay);
  return graph.carries.map((node) => arrivals[node]);
}

/** The gates of a prefix graph, each built when something first asks for it. */
export class CarryNetwork {
  private readonly generates: Literal[] = [];
  private readonly propagates: Literal[] = [];
  /** Each node's highest column. */
  private readonly tops: number[];

  constructor(
    private readonly builder: CircuitBuilder,
    private readonly columns: AdderColumns,
    private readonly graph: PrefixGraph,
    private readonly first: number,
  ) {
    this.tops = graph.carries.map((_, column) => column);
    for (const [upper] of graph.joins) this.tops.push(this.tops[upper]);
  }

  carry(column: number): Literal {
    const node = this.graph.carries[column];
    const [generate, factor] = [this.generate(node), this.factor(column)];
    return this.at(node).and(factor, generate);
  }

  /** Whether the sum above a column is selected, so that the column's carry is never formed. */
  selects(column: number): boolean {
    return this.graph.selected?.has(column) || this.graph.ling?.get(column) === 'mux';
  }

  /** `bit` plus a column's carry, with the carry's last gate folded into a multiplexer. */
  selectSum(column: number, bit: Literal): Literal {
    const node = this.graph.carries[column];
    const [upper, lower] = this.graph.joins[node - this.graph.carries.length];
    const [generate, propagate, below] = this.graph.selected?.has(column)
      ? [this.generate(upper), this.passing(upper, lower), this.generate(lower)]
      : [FALSE, TRUE, this.generate(node)];
    const factor = this.factor(column);
    const builder = this.at(node);
    const sumWith = (carry: Literal): Literal => builder.xor(bit, builder.and(factor, carry));
    return builder.mux(below, sumWith(builder.or(generate, propagate)), sumWith(generate));
  }

  /** Takes a carry that was formed elsewhere. */
  setCarry(column: number, carry: Literal): void {
    this.generates[this.graph.carries[column]] = carry;
  }

  private generate(node: PrefixNode): Literal {
    return (this.generates[node] ??= this.buildGenerate(node));
  }

  private propagate(node: PrefixNode): Literal {
    return (this.propagates[node] ??= this.buildPropagate(node));
  }

  private buildGenerate(node: PrefixNode): Literal {
    const width = this.graph.carries.length;
    if (node < width) return addBits(this.at(node), this.columns[node]).carry;
    const [upper, lower] = this.graph.joins[node - width];
    const below = this.generate(lower);
    const generate = this.generate(upper);
    if (below === FALSE) return generate;
    const propagate = this.passing(upper, lower);
    return this.at(node).andOr21(propagate, below, generate);
  }

  private buildPropagate(node: PrefixNode): Literal {
    const width = this.graph.carries.length;
    if (node < width) {
      const own = this.graph.ling?.has(node) ? TRUE : propagateOf(this.at(node), this.columns[node]);
      const below = this.factor(node - 1);
      return this.at(node).and(own, below);
    }
    const [upper, lower] = this.graph.joins[node - width].map((part) => this.propagate(part));
    return this.at(node).and(upper, lower);
  }

  /** What lets the lower part of a join through. A lone column generates only if it propagates, so needs no factor. */
  private passing(upper: PrefixNode, lower: PrefixNode): Literal {
    const width = this.graph.carries.length;
    return upper < width && lower < width
      ? this.graph.ling?.has(upper)
        ? TRUE
        : propagateOf(this.at(upper), this.columns[upper])
      : this.propagate(upper);
  }

  /** What a column's groups leave out. */
  private factor(column: number): Literal {
    return this.graph.ling?.has(column) ? propagateOf(this.at(column), this.columns[column]) : TRUE;
  }

  private at(node: PrefixNode): CircuitBuilder {
    return this.builder.at('adder', this.first + this.tops[node]);
  }
}

/** For each column: its carry comes straight from the one below, and no other carry reads the column. */
function ripplingColumns({ joins, carries }: PrefixGraph): boolean[] {
  const width = carries.length;
  const readers = new Array<number>(width + joins.length).fill(0);
  for (const node of carries) readers[node]++;
  for (let node = readers.length - 1; node >= width; node--) {
    if (readers[node] > 0) for (const part of joins[node - width]) readers[part]++;
  }
  return carries.map((node, column) => {
    if (column === 0) return true;
    const [upper, lower] = joins[node - width];
    return upper === column && lower === carries[column - 1] && readers[column] === 1;
  });
}

export function buildPrefixAdder(
  builder: CircuitBuilder,
  columns: AdderColumns,
  graph: PrefixGraph,
  first = 0,
): AdderBits {
  const network = new CarryNetwork(builder, columns, graph, first);
  const ripples = ripplingColumns(graph);
  const sums: Literal[] = [];
  const carries: Literal[] = [];
  columns.forEach((bits, column) => {
    const withCarry = column === 0 ? bits : [...bits, carries[column - 1]];
    builder.at('adder', first + column);
    const isTop = column === columns.length - 1;
    if (network.selects(column - 1)) {
      sums.push(network.selectSum(column - 1, isTop ? sumOfBits(builder, bits) : addBits(builder, bits).sum));
    } else if (isTop) {
      sums.push(sumOfBits(builder, withCarry));
    } else if (ripples[column] && !network.selects(column) && !graph.ling?.has(column)) {
      const { sum, carry } = addBits(builder, withCarry);
      sums.push(sum);
      network.setCarry(column, carry);
    } else {
      sums.push(builder.xor(addBits(builder, bits).sum, carries[column - 1]));
    }
    if (!isTop && !network.selects(column)) carries[column] = network.carry(column);
  });
  return { sums, carries: columns.map((_, column) => carries[column]) };
}
