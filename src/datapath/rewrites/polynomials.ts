// Sums and products that feed each other, or that share operands, are brought to their normal form and factored anew.

import { groupBy } from '../../support/groups.js';
import { OUTSIDE } from '../cells/operators.js';
import { multiplies } from '../plain-sums.js';
import type { Unit } from '../units.js';
import { PolynomialBuilder, type Scheme } from './build-polynomial.js';
import { Draft } from './draft.js';
import { pairsIn, withPairsJoined, withSelectedRows } from './factoring.js';
import { oddPartOf } from './integers.js';
import { keyOf, type Polynomial, powerIn, variablesIn } from './polynomial.js';
import { type Expands, PolynomialReader } from './read-polynomial.js';
import {
  type Alternative,
  isArithmetic,
  operatorsOf,
  productsFirst,
  resultOf,
  type Rule,
  type RuleScope,
  reachable,
} from './rule.js';

const MOST_UNITS = 1024;
const MOST_MONOMIALS = 4096;
/** Above it, Horner's scheme is a long chain where squaring takes a few steps. */
const MOST_HORNER_DEGREE = 8;

/** One result. */
interface Row {
  readonly root: Unit;
  readonly units: ReadonlySet<Unit>;
  /** Through all that feeds it. */
  readonly whole: Polynomial;
  /** With other results, and sums that are factors, as variables: that keeps what the user has factored. */
  readonly shallow: Polynomial;
}

export const polynomials: Rule = (scope) => {
  const all = scope.unitsOfType('$mul', '$pow', '$add', '$sub');
  const holdsProduct = ({ units }: Row): boolean => [...units].some(multiplies);
  const rows = componentsOf(scope, scope.options.takesSums ? all : all.filter(multiplies))
    .flatMap((members) => rowsOf(scope, members))
    .filter((row) => scope.options.takesSums || holdsProduct(row));
  return relatedRows(rows).flatMap((group) => {
    const units = new Set(group.flatMap((row) => [...row.units]));
    const cells = operatorsOf(units).sort(productsFirst);
    const productCount = cells.filter((cell) => cell.multiplies).length;
    const wholes = group.map(({ whole }) => whole);
    if (wholes.flat().length > MOST_MONOMIALS || isFactored(wholes, productCount)) return [];
    const results = group.length > 1 ? `${group.length} sums` : 'a sum';
    const written = productCount > 0 ? `${results} of ${counted(productCount, 'product')}` : results;
    return { cells, written, alternatives: alternativesFor(group) };
  });
};

/** Whether the source's products are those of the normal form, and have nothing to share. Most sums are so. */
function isFactored(rows: readonly Polynomial[], productCount: number): boolean {
  const lengths = rows.flat().map(({ coefficient, factors }) => factors.length + Number(oddPartOf(coefficient) > 1n));
  const areAlike =
    lengths.every((length) => length <= 2) && lengths.filter((length) => length === 2).length >= productCount;
  return (productCount < 2 || areAlike) && pairsIn(rows).pairs.length === 0;
}

const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

function componentsOf(scope: RuleScope, seeds: readonly Unit[]): Unit[][] {
  const seen = new Set<Unit>();
  const neighbours = (unit: Unit): Unit[] => [...scope.sourcesOf(unit), ...scope.readersOf(unit)].filter(isArithmetic);
  return seeds.flatMap((seed) => {
    if (seen.has(seed)) return [];
    const members = reachable([seed], Infinity, neighbours);
    for (const unit of members) seen.add(unit);
    return members.size > MOST_UNITS ? [] : [scope.ordered(members)];
  });
}

/** A sum is a result if something else reads it, or if another needs its bits. */
function rowsOf(scope: RuleScope, members: readonly Unit[]): Row[] {
  const [reader, isMember] = [new PolynomialReader(members), new Set(members)];
  const isReadOutside = (unit: Unit): boolean =>
    unit.root.readers.flat().some((id) => {
      const other = id === OUTSIDE ? undefined : scope.units.holding(id);
      return !other || !isMember.has(other) || (other.cell !== undefined && isReadOutside(other));
    });
  const roots = new Set(members.filter((unit) => !unit.cell && isReadOutside(unit)));
  const read = ({ root: { result } }: Unit, expands?: Expands) => reader.read(result, false, result.length, expands);
  const readings = new Map<Unit, ReturnType<typeof read>>();
  // The set grows while it is walked.
  for (const root of roots) for (const unit of readings.set(root, read(root)).get(root)!.stoppedAt) roots.add(unit);
  return members
    .filter((unit) => roots.has(unit))
    .map((root) => {
      const { polynomial: whole, expanded } = readings.get(root)!;
      const complements = (unit: Unit): Unit[] => scope.sourcesOf(unit).filter((own) => own.cell && isMember.has(own));
      const isOneTerm = ({ terms }: Unit): boolean => terms.length === 1;
      const shallow = read(
        root,
        (unit, isFactor) => unit === root || (!roots.has(unit) && (!isFactor || isOneTerm(unit))),
      );
      return { root, units: reachable([root, ...expanded], Infinity, complements), whole, shallow: shallow.polynomial };
    });
}

/** Rows belong together if they share a cell, or could share a sum. Each group keeps the order of the rows. */
function relatedRows(rows: readonly Row[]): Row[][] {
  const leaders = rows.map((_, index) => index);
  const leaderOf = (row: number): number => (leaders[row] === row ? row : (leaders[row] = leaderOf(leaders[row])));
  const join = (a: number, b: number): number => (leaders[leaderOf(a)] = leaderOf(b));
  const firstUser = new Map<Unit, number>();
  rows.forEach(({ units }, row) => {
    for (const unit of units) join(row, firstUser.get(unit) ?? firstUser.set(unit, row).get(unit)!);
  });
  for (const { uses } of pairsIn(rows.map(({ whole }) => whole)).pairs)
    for (const { row } of uses) join(row, uses[0].row);
  return groupBy(rows, (_, row) => leaderOf(row));
}

function alternativesFor(rows: readonly Row[]): Alternative[] {
  const readings = distinct([rows.map(({ shallow }) => shallow), rows.map(({ whole }) => whole)]);
  const selected = distinct([...readings, ...readings.map((each) => each.map(withSelectedRows))]);
  const joined = selected.flatMap((each) => [each, withPairsJoined(each, false), withPairsJoined(each, true)]);
  const alternatives = distinct(joined).flatMap((each) => {
    const degree = each.flat().reduce((most, { factors }) => Math.max(most, factors.length), 0);
    const schemes: Scheme[] = degree > 1 && degree <= MOST_HORNER_DEGREE ? ['estrin', 'horner'] : ['estrin'];
    return schemes.map((scheme) => alternativeOf(rows, each, scheme));
  });
  return groupBy(alternatives, ({ draft, results }) => JSON.stringify([draft.cells, results])).map(([first]) => first);
}

const distinct = (all: readonly Polynomial[][]): Polynomial[][] =>
  groupBy(all, (each) => each.map(keyOf).join()).map(([first]) => first);

function alternativeOf(rows: readonly Row[], forms: readonly Polynomial[], scheme: Scheme): Alternative {
  const draft = new Draft();
  const builder = new PolynomialBuilder(draft, scheme, Math.max(...rows.map(({ root }) => root.root.result.length)));
  const results = rows.map(({ root: { root } }, row) => {
    const result = resultOf(root, builder.build(forms[row], root.result.length));
    result.nets.forEach((net, at) => builder.replaced.set(net, result.bits[at] as number));
    return result;
  });
  const variables = variablesIn(forms.flat());
  const productCount = draft.cells.filter(({ type }) => type === '$mul').length;
  const hasPowers = forms.flat().some((own) => own.factors.length > 2 && own.factors.some((x) => powerIn(own, x) > 1));
  const how = hasPowers
    ? `in ${scheme === 'horner' ? "Horner's" : "Estrin's"} scheme`
    : variables.some((variable) => 'weight' in variable)
      ? 'and rows that the bits of a weight select'
      : variables.some((variable) => 'sum' in variable) || scheme === 'horner'
        ? `of ${rows.length > 1 ? 'shared sums' : 'sums that are formed first'}`
        : 'with like terms collected';
  const description = `${productCount > 0 ? counted(productCount, 'product') : 'additions'} ${how}`;
  return { description, draft, results };
}
