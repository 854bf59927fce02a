// A result that is one wide product in one mode, and several narrow ones in others. The wide multiplier is cut where
// the lanes' multipliers end. Each piece then has one array, whose operands the mode selects.

import type { Operand } from '../../arithmetic/sum/sum.js';
import { type Bit, isNet } from '../../design/module.js';
import { LOW } from '../algebra/bit-logic.js';
import { isSelectType } from '../cells/logic-cells.js';
import { multiplies } from '../plain-sums.js';
import { resultsOf, type Unit } from '../units.js';
import { assignmentsOf, Conditions, joined } from './conditions.js';
import { bitsOf, constantValue, Draft, type DraftTerm, shiftedLeft, times, type Value, valueOf } from './draft.js';
import { lowZerosOf, oddPartOf, powerOfTwo } from './integers.js';
import { monomial, normalised, type Polynomial, scaled } from './polynomial.js';
import { PolynomialReader } from './read-polynomial.js';
import {
  type Alternative,
  operatorsOf,
  type Opportunity,
  productsFirst,
  type Rule,
  type RuleScope,
  reachable,
} from './rule.js';

const MOST_MODE_BITS = 3;
/** In multiplexers, from a product to the result. */
const MOST_DEPTH = 4;

/** What the result is in one mode. */
interface Mode {
  readonly products: readonly Product[];
  readonly addends: readonly Value[];
  readonly constant: bigint;
  /** A signed lane gets half its range added, so that it borrows from no other. These bits are then inverted. */
  readonly inverted: readonly number[];
}

interface Product {
  readonly multiplicand: Operand;
  readonly multiplier: Operand;
  readonly shift: number;
}

const isSelect = ({ cell }: Unit): boolean => cell !== undefined && isSelectType(cell.type);

/** The words that a multiplexer chooses between. */
function sidesOf(unit: Unit): Bit[][] {
  if (!isSelect(unit)) return [];
  const [a, b] = ['A', 'B'].map((port) => unit.cell!.connections.get(port)!);
  const all = [...a, ...b];
  return Array.from({ length: all.length / a.length }, (_, side) => all.slice(side * a.length, (side + 1) * a.length));
}

export const lanes: Rule = (scope) => {
  const [conditions, seen] = [new Conditions(scope), new Set<Unit>()];
  const dataSources = (unit: Unit): Unit[] => scope.driversOf(sidesOf(unit).flat());
  const givesProduct = (unit: Unit): boolean => [...reachable([unit], MOST_DEPTH, dataSources)].some(multiplies);
  // A multiplexer with a product on one side only, such as a reset, is better left behind the array.
  const choosesProducts = (unit: Unit): boolean =>
    sidesOf(unit).filter((side) => scope.driversOf(side).some(givesProduct)).length > 1;
  const neighbours = (unit: Unit): Unit[] => [
    ...dataSources(unit).filter(givesProduct),
    ...scope.readersOf(unit).filter((reader) => dataSources(reader).includes(unit) && choosesProducts(reader)),
  ];
  return scope.unitsOfType('$mul').flatMap((seed) => {
    if (seen.has(seed)) return [];
    const members = reachable([seed], 2 * MOST_DEPTH, neighbours);
    for (const unit of members) seen.add(unit);
    return (members.size > 1 && lanesOf(scope, conditions, members)) || [];
  });
};

function lanesOf(scope: RuleScope, conditions: Conditions, members: Set<Unit>): Opportunity | undefined {
  const decodingOf = (units: readonly Unit[]) =>
    joined(
      units.flatMap(({ cell }) =>
        cell!.connections
          .get('S')!
          .filter(isNet)
          .map((net) => conditions.decodingOf(net)),
      ),
    );
  const { inputs } = decodingOf([...members].filter(isSelect));
  if (inputs.length > MOST_MODE_BITS) return undefined;
  const nets = resultsOf([...members]).flatMap((result) => result.nets);
  // Yosys may have shared a multiplier already, through multiplexers that the same mode steers.
  const isOwnSelect = (unit: Unit): boolean =>
    isSelect(unit) && decodingOf([unit]).inputs.every((net) => inputs.includes(net));
  const all = reachable(members, MOST_DEPTH, (unit) => scope.sourcesOf(unit).filter(isOwnSelect));
  const { decoders } = decodingOf([...all].filter(isSelect));
  const readers = assignmentsOf(inputs).map((each) => new PolynomialReader(scope.ordered([...all, ...decoders]), each));

  // In the wide mode the results are the bits of one word, which gives their order.
  const [order] = readers.flatMap((reader) => {
    const makers = new Set(nets.map((net) => reader.makerOf(reader.signalOf(net))));
    const sorted = nets.toSorted((a, b) => reader.signalOf(a) - reader.signalOf(b));
    return makers.size === 1 && !makers.has(undefined) && new Set(nets.map(reader.signalOf)).size === nets.length
      ? [sorted]
      : [];
  });
  const modes = order ? readers.map((reader) => modeOf(reader, order)) : [undefined];
  if (!modes.every((mode) => mode !== undefined)) return undefined;
  const sizeOf = ({ multiplicand, multiplier }: Product): number => multiplicand.bits.length * multiplier.bits.length;
  const [wide] = modes.flatMap(({ products }) => products).sort((a, b) => sizeOf(b) - sizeOf(a));
  const count = Math.max(...modes.map(({ products }) => products.length));
  if (!wide || modes.find(({ products }) => products.includes(wide))!.products.length !== 1 || count < 2)
    return undefined;

  const cells = operatorsOf(all).sort(productsFirst);
  const alternatives = [wide.multiplier, wide.multiplicand].map((cut) => sharedArrays(modes, cut, inputs, order));
  return {
    cells,
    written: `a product and its ${count} lanes`,
    alternatives: alternatives.map((each) => ({ ...each, decoders: operatorsOf(decoders) })),
  };
}

function modeOf(reader: PolynomialReader, nets: readonly number[]): Mode | undefined {
  const makerAt = (place: number): Unit | undefined => reader.makerOf(reader.signalOf(nets[place]));
  const [parts, inverted]: [Polynomial[], number[]] = [[], []];
  for (let start = 0, end = 1; start < nets.length; start = end++) {
    while (end < nets.length && makerAt(end) === makerAt(start)) end++;
    const [lane, width] = [nets.slice(start, end), nets.length - start];
    const readings = [false, true].map((signed) => reader.read(lane, signed, width));
    const signed = readings.findIndex((reading) => !reading.stoppedAt.has(makerAt(start)!));
    if (signed < 0) return undefined;
    if (signed && reader.signalOf(lane.at(-1)!) !== LOW) {
      inverted.push(end - 1);
      parts.push([monomial(powerOfTwo(end - 1))]);
    }
    parts.push(scaled(readings[signed].polynomial, powerOfTwo(start)));
  }
  const [products, addends]: [Product[], Value[]] = [[], []];
  let constant = 0n;
  for (const { coefficient, factors } of normalised(parts.flat())) {
    const [a, b] = factors.flatMap((factor) => ('operand' in factor ? factor.operand : []));
    const shift = lowZerosOf(coefficient);
    if (!a) constant = coefficient;
    else if (factors.length > 2 || coefficient < 0n || oddPartOf(coefficient) > 1n) return undefined;
    else if (b) products.push({ multiplicand: a, multiplier: b, shift });
    else addends.push(shiftedLeft(valueOf(a), shift));
  }
  return { products: products.sort((a, b) => a.shift - b.shift), addends, constant, inverted };
}

/** Lays the multipliers of a mode side by side. One that is a slice of `wide` keeps its place, and needs no multiplexer. */
function sideBySide(products: readonly Product[], wide: Operand): (Product & { start: number })[] {
  const startOf = ({ bits }: Operand): number => wide.bits.indexOf(bits[0]);
  const turned = products.map((own) =>
    startOf(own.multiplicand) > startOf(own.multiplier) && startOf(own.multiplier) < 0
      ? { ...own, multiplicand: own.multiplier, multiplier: own.multiplicand }
      : own,
  );
  let free = 0;
  return turned
    .sort((a, b) => startOf(a.multiplier) - startOf(b.multiplier))
    .map((own) => {
      const start = Math.max(free, startOf(own.multiplier));
      free = start + own.multiplier.bits.length;
      return { ...own, start };
    });
}

function sharedArrays(
  modes: readonly Mode[],
  wide: Operand,
  inputs: readonly number[],
  nets: readonly number[],
): Alternative {
  const draft = new Draft();
  /** By mode. Where a value is undefined, any will do. */
  const select = (values: readonly (Value | undefined)[], bit = inputs.length - 1): Value | undefined => {
    if (values.length === 1) return values[0];
    const [low, high] = [values.slice(0, values.length / 2), values.slice(values.length / 2)].map((half) =>
      select(half, bit - 1),
    );
    return low && high ? draft.select(inputs[bit], high, low) : (low ?? high);
  };
  const zero = constantValue(0n);
  const laid = modes.map(({ products }) => sideBySide(products, wide));
  const ends = laid.flat().flatMap(({ start, multiplier }) => [start, start + multiplier.bits.length]);
  const cuts = [...new Set(ends)].sort((a, b) => a - b);
  const terms = cuts.slice(1).flatMap((to, index): DraftTerm[] => {
    const from = cuts[index];
    const pieces = laid.map((products) => {
      const own = products.find(({ start, multiplier }) => start <= from && from < start + multiplier.bits.length);
      if (!own) return undefined;
      const { bits, signed } = own.multiplier;
      const piece = {
        bits: bits.slice(from - own.start, to - own.start),
        signed: signed && to - own.start === bits.length,
      };
      return {
        multiplicand: valueOf(own.multiplicand),
        multiplier: valueOf(piece),
        shift: own.shift + from - own.start,
      };
    });
    const shift = Math.min(...pieces.map((piece) => piece?.shift ?? Infinity));
    if (shift === Infinity) return [];
    const multiplicand = select(pieces.map((piece) => piece && shiftedLeft(piece.multiplicand, piece.shift - shift)))!;
    return [times(powerOfTwo(shift), multiplicand, select(pieces.map((piece) => piece?.multiplier ?? zero))!)];
  });
  const rows = modes.map(({ addends, constant }) => [constantValue(constant), ...addends]);
  for (let row = 0; rows.some(({ length }) => row < length); row++) {
    terms.push(times(1n, select(rows.map((own) => own[row] ?? zero))!));
  }
  const bits = bitsOf(draft.sum(terms, nets.length), nets.length).map((bit, place) => {
    const flip = select(modes.map(({ inverted }) => constantValue(BigInt(inverted.includes(place)))))!;
    return draft.xor(bit, flip.bits[0] ?? '0');
  });
  return {
    description: 'one array with selected operands',
    draft,
    results: [{ nets, bits }],
    cases: inputs.map((net) => [net]),
  };
}
