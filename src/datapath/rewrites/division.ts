// Quotients and remainders by constants. Those of one dividend and one divisor are rewritten together, and share their work.

import type { Operand } from '../../arithmetic/sum/sum.js';
import { type Range, rangeOf, widthOfRange } from '../../arithmetic/terms.js';
import { isNet, type ModuleCell } from '../../design/module.js';
import type { RewriteClaim } from '../../proof/rewrites/claims.js';
import { groupBy } from '../../support/groups.js';
import { CellReader } from '../cells/cell-reader.js';
import type { Operator } from '../cells/operators.js';
import { multiplies } from '../plain-sums.js';
import type { Unit } from '../units.js';
import { bitsOf, Draft, narrowed, shiftedRight, times, type Value, valueOf } from './draft.js';
import { containsRange, lowZerosOf, magnitudeOf, spanOf } from './integers.js';
import { boundsOf, type Polynomial } from './polynomial.js';
import { PolynomialReader } from './read-polynomial.js';
import { type Fraction, quotientBy, reciprocalsOf } from './reciprocal.js';
import { barrett, MOST_TABLE_BITS, remainderWays, signOf, type Way } from './remainders.js';
import { type Alternative, isArithmetic, operatorsOf, resultOf, type Rule, type RuleScope, reachable } from './rule.js';

const MOST_DIVIDEND_BITS = 256;
/** How many sums before a divider are read, for the range of its dividend. */
const MOST_DEPTH = 4;

interface Divider {
  readonly operator: Operator;
  readonly isQuotient: boolean;
  readonly dividend: Operand;
  readonly divisor: bigint;
}

/** Undefined unless it divides by a constant. */
export function divisionOf(cell: ModuleCell): { dividend: Operand; divisor: bigint } | undefined {
  const [{ bits, signed }, divisor] = new CellReader(cell, {}).matchedOperands();
  if (cell.connections.get('B')!.some((bit) => bit !== '0' && bit !== '1')) return undefined;
  let length = bits.length;
  const isSigned = signed && bits.at(-1) !== '0';
  while (length > 0 && bits[length - 1] === (isSigned ? bits[length - 2] : '0')) length--;
  return { dividend: { bits: bits.slice(0, length), signed: isSigned }, divisor: rangeOf(divisor)[0] };
}

export const division: Rule = (scope) => {
  const { operators } = scope.units;
  const leave = ({ origin }: Operator, reason: string): [] => (scope.dividersLeft.push({ origin, reason }), []);
  const dividers = scope.cellsOfType('$div', '$mod').flatMap((id): Divider[] => {
    const [operator, cell] = [operators.logicAt(id), operators.module.cells.at(id)];
    const found = divisionOf(cell);
    if (!operator.read.includes(true)) return [];
    if (!found || found.divisor === 0n) return leave(operator, `it divides by ${found ? 'zero' : 'a variable'}`);
    if (found.dividend.bits.length > MOST_DIVIDEND_BITS)
      return leave(operator, `its dividend has over ${MOST_DIVIDEND_BITS} bits`);
    const refusal = operator.refusal ?? (operator.steering.skip ? 'it has the attribute mulsmith_skip' : undefined);
    return refusal ? leave(operator, refusal) : [{ operator, isQuotient: cell.type === '$div', ...found }];
  });
  return groupBy(dividers, ({ dividend, divisor }) => `${JSON.stringify(dividend)} ${magnitudeOf(divisor)}`).flatMap(
    (group) => {
      const { dividend, divisor } = group[0];
      const before = sumBefore(scope, dividend);
      const { mayLeaveLogic } = scope.options;
      const takesSums = group.every(({ operator }) => operator.steering.sums ?? scope.options.takesSums);
      if (!takesSums && !(mayLeaveLogic && before?.units.some(multiplies))) {
        return group.flatMap(({ operator }) => leave(operator, 'only --sums takes it'));
      }
      const kinds = new Set(group.map(({ isQuotient }) => (isQuotient ? 'quotient' : 'remainder')));
      const plain = alternativesFor(group, valueOf(dividend)).map((each) => ({ ...each, ignoresSources: true }));
      return {
        cells: [...group.map(({ operator }) => operator), ...operatorsOf(before?.units ?? [])],
        divides: true,
        written: `a ${[...kinds].sort().join(' and ')} by ${divisor}`,
        alternatives: [...(before ? alternativesFromSum(group, before) : []), ...plain],
      };
    },
  );
};

interface SumBefore {
  readonly units: readonly Unit[];
  /** It equals the dividend. */
  readonly polynomial: Polynomial;
  readonly range: Range;
}

function sumBefore(scope: RuleScope, dividend: Operand): SumBefore | undefined {
  const sources = (unit: Unit): Unit[] => scope.sourcesOf(unit).filter(isArithmetic);
  const members = scope.ordered(reachable(scope.driversOf(dividend.bits).filter(isArithmetic), MOST_DEPTH, sources));
  const reading = new PolynomialReader(members).read(dividend.bits, dividend.signed, dividend.bits.length);
  if (reading.expanded.size === 0) return undefined;
  const range = boundsOf(reading.polynomial);
  const units = reachable(reading.expanded, MOST_DEPTH, (unit) => sources(unit).filter(({ cell }) => cell));
  return containsRange(rangeOf(dividend), range)
    ? { units: [...units], polynomial: reading.polynomial, range }
    : undefined;
}

/** A sum's range may save bits, and a constant factor or addend in it goes into the reciprocal. */
function alternativesFromSum(group: readonly Divider[], { polynomial, range }: SumBefore): Alternative[] {
  const alternatives = alternativesFor(group, narrowed(group[0].dividend, range));
  const [term, ...others] = polynomial.filter(({ factors }) => factors.length > 0);
  const variable = others.length === 0 && term?.factors.length === 1 && term.coefficient > 0n && term.factors[0];
  if (!variable || !('operand' in variable) || range[0] < 0n || !group.every(({ isQuotient }) => isQuotient))
    return alternatives;
  const offset = polynomial.find(({ factors }) => factors.length === 0)?.coefficient ?? 0n;
  const fraction = {
    range: variable.range,
    scale: term.coefficient,
    offset,
    bias: 0n,
    divisor: magnitudeOf(group[0].divisor),
  };
  const merged = reciprocalsOf(fraction, 0n).map((reciprocal) => {
    const draft = new Draft();
    const quotient = quotientBy(draft, valueOf(variable.operand), reciprocal);
    const results = group.map((divider) => resultOf(divider.operator, withSign(draft, quotient, divider)));
    return { description: 'one product by the whole fraction', draft, results };
  });
  return [...merged, ...alternatives];
}

const withSign = (draft: Draft, quotient: Value, { divisor, operator }: Divider): Value =>
  divisor < 0n ? draft.sum([times(-1n, quotient)], operator.result.length) : quotient;

function alternativesFor(group: readonly Divider[], whole: Value): Alternative[] {
  // The low bits of an unsigned dividend go past an even divisor.
  const twos = whole.signed ? 0 : lowZerosOf(group[0].divisor);
  const [x, divisor] = [shiftedRight(whole, twos), magnitudeOf(group[0].divisor) >> BigInt(twos)];
  const fraction = { range: x.range, scale: 1n, offset: 0n, bias: x.signed ? divisor - 1n : 0n, divisor };
  const [quotients, remainders] = [quotientWays(fraction), signedRemainderWays(fraction)];
  const [needsQuotient, needsRemainder] = [true, false].map((kind) =>
    group.some(({ isQuotient }) => isQuotient === kind),
  );
  const fromQuotient = (way: Way): Way => ({
    description: way.description,
    build: (draft) =>
      draft.sum([times(1n, x), times(-divisor, way.build(draft, x))], Infinity, remainderRange(fraction)),
  });
  const pairs: (Way | undefined)[][] = !needsRemainder
    ? quotients.map((way) => [way])
    : [
        ...quotients.map((way) => [way, fromQuotient(way)]),
        ...(needsQuotient ? quotients : [undefined]).flatMap((way) => remainders.map((other) => [way, other])),
      ];
  return pairs.map(([quotient, remainder]) => {
    const draft = new Draft();
    const results = group.map((divider) => {
      if (divider.isQuotient) return resultOf(divider.operator, withSign(draft, quotient!.build(draft, x), divider));
      const upper = remainder!.build(draft, x);
      return resultOf(divider.operator, { ...upper, bits: [...bitsOf(whole, twos), ...upper.bits] });
    });
    const descriptions = new Set([quotient, remainder].flatMap((way) => way?.description ?? []));
    return { description: [...descriptions].join(' and '), draft, results };
  });
}

const remainderRange = ({ bias, divisor }: Fraction): Range => [-bias, divisor - 1n];

function quotientWays(fraction: Fraction): Way[] {
  const { range, divisor } = fraction;
  const quotients = spanOf(range.map((end) => end / divisor));
  const table: Way = { description: 'a table', build: (draft, x) => draft.table('$div', x, divisor, quotients) };
  return [
    ...(widthOfRange(range) <= MOST_TABLE_BITS ? [table] : []),
    ...reciprocalsOf(fraction, 0n).map((reciprocal): Way => ({
      description: 'a product by the reciprocal',
      build: (draft, x) => quotientBy(draft, x, reciprocal),
    })),
    ...reciprocalsOf(fraction, 1n)
      .slice(0, 1)
      .map((reciprocal): Way => ({
        description: "Barrett's reduction",
        build(draft, x) {
          const { estimate, isBelow } = barrett(draft, x, fraction, reciprocal);
          return draft.sum([times(1n, estimate), times(1n), times(-1n, isBelow)]);
        },
      })),
  ];
}

/** Verilog's remainder has the sign of the dividend. */
function signedRemainderWays(fraction: Fraction): Way[] {
  const { range, bias, divisor } = fraction;
  if (bias > 0n && widthOfRange(range) <= MOST_TABLE_BITS) {
    return [{ description: 'a table', build: (draft, x) => draft.table('$mod', x, divisor, remainderRange(fraction)) }];
  }
  return remainderWays(fraction).map(({ description, build }) => ({
    description,
    build: (draft, x) => draft.sum([times(1n, build(draft, x)), times(-bias, signOf(x))]),
  }));
}

/** Replaces a divider of few bits by a constant for each bit of its result, shifted by the dividend. */
export function tableClaim(module: string, cell: ModuleCell): RewriteClaim {
  const { dividend, divisor } = divisionOf(cell)!;
  const index = [...new Set(dividend.bits.filter(isNet))];
  const entries = Array.from({ length: 2 ** index.length }, (_, entry) => {
    const bits = dividend.bits.map((bit) => (isNet(bit) ? ((entry >> index.indexOf(bit)) & 1 ? '1' : '0') : bit));
    const [value] = rangeOf({ ...dividend, bits });
    return cell.type === '$div' ? value / divisor : value % divisor;
  });
  const [draft, nets] = [new Draft(), cell.connections.get('Y')!.filter(isNet)];
  const bits = nets.map((_, place) => {
    const column = entries.map((entry) => ((entry >> BigInt(place)) & 1n ? '1' : '0'));
    return new Set(column).size === 1
      ? column[0]
      : draft.add({ type: '$shr', signed: false, a: column, b: index, width: 1 })[0];
  });
  const cases = index.map((net) => [net]);
  return { module, removed: [cell.name], context: [], added: draft.cells, results: [{ nets, bits }], cases };
}
