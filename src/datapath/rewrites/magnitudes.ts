// Magnitudes that are multiplied, with the sign put back afterwards. The result is read as a polynomial for negative
// operands only, and is guessed to be that polynomial of the signed operands everywhere. The proof tries every sign.

import type { Operand } from '../../arithmetic/sum/sum.js';
import { isProduct } from '../../arithmetic/sum/sum.js';
import { isNet } from '../../design/module.js';
import { multiplies } from '../plain-sums.js';
import type { Unit } from '../units.js';
import { PolynomialBuilder } from './build-polynomial.js';
import { Draft } from './draft.js';
import { powerOfTwo } from './integers.js';
import { monomial, substituted, type Variable, variableOf, variablesIn } from './polynomial.js';
import { PolynomialReader } from './read-polynomial.js';
import { operatorsOf, type Opportunity, resultOf, type Rule, type RuleScope, reachable } from './rule.js';

/** In units: from an operand to its magnitude, and from the product to the result. */
const MOST_STEPS = { before: 3, after: 3 };
const MOST_RESULTS = 6;

/** A signed word: its sign bit, and the others as an unsigned word. */
interface SignedWord {
  readonly sign: number;
  readonly low: Variable & { readonly operand: Operand };
}

export const magnitudes: Rule = (scope) =>
  scope.unitsOfType('$mul', '$pow').flatMap((unit) => {
    const factors = unit.terms.filter(isProduct).flatMap(({ factors }) => factors);
    const found = factors.flatMap((factor) => wordBehind(scope, factor) ?? []);
    const words = [...new Map(found.map((word) => [word.sign, word])).values()];
    if (words.length === 0) return [];
    const results = [...reachable([unit], MOST_STEPS.after, (each) => scope.readersOf(each))];
    return results
      .filter(({ root }) => root.result.length > 1)
      .slice(0, MOST_RESULTS)
      .flatMap((result) => signedProduct(scope, result, words) ?? []);
  });

/** The word whose magnitude this is: under its sign, the factor is 2^n less its other bits. */
function wordBehind(scope: RuleScope, factor: Operand): SignedWord | undefined {
  const before = (unit: Unit): Unit[] => scope.sourcesOf(unit).filter((source) => !multiplies(source));
  const drivers = scope.driversOf(factor.bits).filter((unit) => !multiplies(unit));
  const cone = reachable(drivers, MOST_STEPS.before - 1, before);
  if (![...cone].some(({ cell }) => cell) || [...cone].every(({ cell }) => cell)) return undefined;
  const ports = [...cone].flatMap(({ cell }) => ['A', 'B', 'S'].map((port) => cell?.connections.get(port) ?? []));
  for (const sign of new Set(ports.flatMap((bits) => bits.slice(-1).filter(isNet)))) {
    const makers = reachable(scope.driversOf([sign]), MOST_STEPS.before, before);
    const reader = new PolynomialReader(
      scope.ordered([...cone].filter((unit) => !makers.has(unit))),
      new Map([[sign, true]]),
    );
    const { polynomial } = reader.read(factor.bits, false, factor.bits.length);
    const [term, constant] = polynomial.toSorted((a, b) => b.factors.length - a.factors.length);
    const low = polynomial.length === 2 && term.coefficient === -1n && term.factors.length === 1 && term.factors[0];
    if (!low || !('operand' in low) || constant.factors.length > 0) continue;
    const distance = constant.coefficient - powerOfTwo(low.operand.bits.length);
    if (BigInt.asUintN(factor.bits.length, distance) === 0n) return { sign, low };
  }
  return undefined;
}

function signedProduct(scope: RuleScope, result: Unit, words: readonly SignedWord[]): Opportunity | undefined {
  const cases = words.flatMap(({ sign, low }) => [[sign], low.operand.bits.filter(isNet)]);
  const inputs = new Set(cases.flat());
  const makers = new Set(scope.driversOf([...inputs]));
  const before = (unit: Unit): Unit[] => scope.sourcesOf(unit).filter((source) => !makers.has(source));
  const members = new Set<Unit>();
  for (const unit of scope.ordered(reachable([result], MOST_STEPS.before + MOST_STEPS.after + 1, before))) {
    if (unit.operands.some((net) => inputs.has(net)) || before(unit).some((source) => members.has(source)))
      members.add(unit);
  }
  const { root } = result;
  const reader = new PolynomialReader([...members], new Map(words.map(({ sign }) => [sign, true])));
  const { polynomial } = reader.read(root.result, false, root.result.length);
  const signed = substituted(polynomial, ({ key }) => {
    const { sign, low } = words.find((word) => word.low.key === key) ?? {};
    const bits = low && [...low.operand.bits, sign!];
    return bits && [monomial(1n, variableOf({ bits, signed: true })), monomial(powerOfTwo(bits.length - 1))];
  });
  const isInner = (variable: Variable): boolean =>
    'operand' in variable && scope.driversOf(variable.operand.bits).some((unit) => members.has(unit));
  const cells = operatorsOf(members).sort((a, b) => Number(b.multiplies) - Number(a.multiplies));
  if (!signed.some(({ factors }) => factors.length > 0) || variablesIn(signed).some(isInner)) return undefined;
  const draft = new Draft();
  const results = [resultOf(root, new PolynomialBuilder(draft, 'estrin', root.result.length).build(signed))];
  const alternatives = [{ description: 'a signed product', draft, results, cases }];
  return { cells, written: 'a product of magnitudes', alternatives };
}
