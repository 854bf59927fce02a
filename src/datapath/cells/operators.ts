// The arithmetic cells of a module, with who reads them and what the user asks of them. They are decoded only when
// reached from a multiplier, so the size of the rest of the module does not matter.

import { trimTerms } from '../../arithmetic/terms.js';
import { isNet, type Bit, type Module } from '../../design/module.js';
import { isBox, isSet, textOf } from '../../design/values.js';
import { isProduct, type Term } from '../../arithmetic/sum/sum.js';
import { REWRITTEN_CELL } from '../../proof/rewrites/claims.js';
import type { Place } from '../../support/errors.js';
import { steeringOf, type Steering } from './attributes.js';
import { CellReader } from './cell-reader.js';
import { CELL_KINDS, MULTIPLYING_TYPES } from './arithmetic-cells.js';
import { isLogicType, logicRefusal } from './logic-cells.js';
import { sourceNear } from './source-line.js';
import type { Origin } from '../site.js';
import { arraySize } from '../terms.js';

const MAX_RESULT_BITS = 4096;
/** The limit is on the array, so that a long and thin multiplier passes. */
const MAX_SQUARE_OPERAND_BITS = 512;

export interface Operator {
  readonly index: number;
  readonly origin: Origin;
  readonly multiplies: boolean;
  /** Y up to its last bit that is read, or all of it if none is. */
  readonly result: readonly Bit[];
  readonly read: readonly boolean[];
  /** Trimmed to the result's width. */
  readonly terms: readonly Term[];
  /** By bit of the result. */
  readonly readers: readonly (readonly number[])[];
  /** The cell that reads the result, if nothing else does. */
  readonly onlyReader?: number;
  /** From the attributes of the result's wires and of the cell. */
  readonly steering: Steering;
  /** Why the cell must stay as it is. */
  readonly refusal?: string;
}

/** Stands for a port or a kept wire among a net's readers. */
export const OUTSIDE = -1;

export const isRewritten = (cell: string): boolean => cell.startsWith(REWRITTEN_CELL);

/** A rewrite was chosen and proved for exact sums that the pass builds. */
const REWRITTEN: Steering = { sums: true, faithful: false };

export class Operators {
  private readonly decoded = new Map<number, Operator>();
  private readonly drivers = new Map<number, readonly Operator[]>();
  private readonly wireMarks = new Map<number, { keep: boolean; steering: Steering }>();
  private readonly results = new Map<number, ReadonlySet<Bit>>();
  private readonly portNets: ReadonlySet<Bit>;

  constructor(
    readonly module: Module,
    private readonly file: string,
    private readonly minBits: number,
    private readonly isSelected: (cell: string) => boolean,
  ) {
    this.portNets = new Set(module.ports.flatMap((port) => port.bits));
  }

  /** Undefined for a cell that is not arithmetic. */
  at(index: number): Operator | undefined {
    if (!CELL_KINDS.has(this.module.cells.typeAt(index))) return undefined;
    if (!this.decoded.has(index)) this.decoded.set(index, this.decode(index));
    return this.decoded.get(index);
  }

  /** For a cell of a type that `isLogicType`. It has no terms. */
  logicAt(index: number): Operator {
    return this.decode(index);
  }

  /** Empty for a cell that is neither arithmetic nor such logic. */
  resultNets(index: number): ReadonlySet<Bit> {
    if (!this.results.has(index)) {
      const type = this.module.cells.typeAt(index);
      const isKnown = CELL_KINDS.has(type) || isLogicType(type);
      this.results.set(index, new Set(isKnown ? this.module.cells.at(index).connections.get('Y') : []));
    }
    return this.results.get(index)!;
  }

  /** The arithmetic cells whose result holds a net: at most one, in a sound design. */
  driving(net: number): readonly Operator[] {
    if (!this.drivers.has(net)) {
      const attached = this.module.cells.on(net).flatMap((index) => this.at(index) ?? []);
      this.drivers.set(
        net,
        attached.filter(({ result }) => result.includes(net)),
      );
    }
    return this.drivers.get(net)!;
  }

  /** Why the user wants a cell left as it is, whatever it computes. */
  mustStay(index: number): string | undefined {
    const { name, attributes } = this.module.cells.at(index);
    if (isBox(this.module)) return 'its module is a black or white box';
    if (!isRewritten(name) && !this.isSelected(name)) return 'it is not selected';
    return isSet(attributes, 'keep') ? 'it has the attribute keep' : undefined;
  }

  private decode(index: number): Operator {
    const cell = this.module.cells.at(index);
    const kind = CELL_KINDS.get(cell.type);
    const source = textOf(cell.attributes.get('src')) ?? '';
    const place = this.place(`cell ${cell.name}${source && ` (${source})`}`);
    const reader = new CellReader(cell, place);
    const expression = kind ? kind.expression(reader) : (logicRefusal(cell) ?? []);
    const y = kind ? reader.port('Y') : (cell.connections.get('Y') ?? []);
    const readers = y.map((bit) => this.readersOf(bit, index));
    const width = readers.findLastIndex((list) => list.length > 0) + 1 || y.length;
    const distinctReaders = [...new Set(readers.flat())];
    const terms = typeof expression === 'string' ? [] : trimTerms(expression, width);
    const multiplies = typeof expression === 'string' ? MULTIPLYING_TYPES.has(cell.type) : expression.some(isProduct);
    const outputs = [...y, ...(kind?.otherOutputs ?? []).flatMap((port) => reader.port(port, y.length))].filter(isNet);
    const connected = [...cell.connections.values()].flat();
    const outputSet = new Set<Bit>(outputs);

    const findRefusal = (): string | undefined => {
      if (this.mustStay(index)) return this.mustStay(index);
      if (typeof expression === 'string') return expression;
      if (connected.filter((bit) => outputSet.has(bit)).length > outputSet.size) return 'it is wired to its own result';
      const others = outputs.slice(y.filter(isNet).length);
      if (others.some((net) => this.readersOf(net, index).length > 0)) return 'its carries are read';
      return sizeRefusal(terms, width, multiplies && !isRewritten(cell.name) ? this.minBits : 0);
    };
    const wireSteering = this.wiresOn(y).map((wire) => this.marksOf(wire).steering);
    return {
      index,
      origin: {
        module: this.module.name,
        cell: cell.name,
        source: source || (multiplies ? sourceNear(this.module, y) : ''),
      },
      multiplies,
      result: y.slice(0, width),
      read: readers.slice(0, width).map((list) => list.length > 0),
      readers: readers.slice(0, width),
      terms,
      onlyReader: distinctReaders.length === 1 && distinctReaders[0] !== OUTSIDE ? distinctReaders[0] : undefined,
      steering: Object.assign(
        {},
        ...wireSteering,
        steeringOf(cell.attributes, place),
        isRewritten(cell.name) && REWRITTEN,
      ),
      refusal: findRefusal(),
    };
  }

  private readersOf(bit: Bit, driver: number): number[] {
    if (!isNet(bit)) return [];
    const cells = this.module.cells.on(bit).filter((index) => index !== driver);
    const isKept = this.module.wires.on(bit).some((wire) => this.marksOf(wire).keep);
    return isKept || this.portNets.has(bit) ? [...cells, OUTSIDE] : cells;
  }

  private wiresOn(bits: readonly Bit[]): number[] {
    return [...new Set(bits.filter(isNet).flatMap((net) => this.module.wires.on(net)))];
  }

  private marksOf(index: number): { keep: boolean; steering: Steering } {
    if (!this.wireMarks.has(index)) {
      const { name, attributes } = this.module.wires.at(index);
      const steering = steeringOf(attributes, this.place(`wire ${name}`));
      this.wireMarks.set(index, { keep: isSet(attributes, 'keep'), steering });
    }
    return this.wireMarks.get(index)!;
  }

  private place(what: string): Place {
    return { file: this.file, within: `module ${this.module.name}, ${what}` };
  }
}

function sizeRefusal(terms: readonly Term[], width: number, minBits: number): string | undefined {
  const limit = MAX_SQUARE_OPERAND_BITS;
  if (width > MAX_RESULT_BITS) return `its result has ${width} bits, and the limit is ${MAX_RESULT_BITS}`;
  if (arraySize(terms.filter(isProduct)) > limit ** 2) return `it is larger than the limit of ${limit} x ${limit} bits`;
  const narrower = (term: Term): number => Math.min(...term.factors.map(({ bits }) => bits.length));
  const bits = terms.filter(isProduct).reduce((widest, term) => Math.max(widest, narrower(term)), 0);
  return bits < minBits ? `its narrower operand has ${bits} bits, and --min-bits is ${minBits}` : undefined;
}
