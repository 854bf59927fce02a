// A power with a constant exponent, by repeated squaring. The rule for polynomials then sees its products.

import { trimTerms } from '../../arithmetic/terms.js';
import { powerOf } from '../cells/arithmetic-cells.js';
import { CellReader } from '../cells/cell-reader.js';
import { addend } from '../terms.js';
import { PolynomialBuilder } from './build-polynomial.js';
import { Draft } from './draft.js';
import { powerOfTwo } from './integers.js';
import { monomial, variableOf } from './polynomial.js';
import { resultOf, type Rule } from './rule.js';

/** The ranges of higher powers are numbers too long to work with. */
const MOST_EXPONENT = 1024n;

export const powers: Rule = (scope) => {
  const { operators } = scope.units;
  return scope.cellsOfType('$pow').flatMap((id) => {
    const operator = operators.at(id)!;
    const { base, exponent } = powerOf(new CellReader(operators.module.cells.at(id), {}));
    const isTaken = exponent !== undefined && exponent !== 2n && exponent <= MOST_EXPONENT;
    if (!isTaken || operators.mustStay(id) || operator.steering.skip || !operator.read.includes(true)) return [];
    const width = operator.result.length;
    const [term] = trimTerms([addend(base)], width);
    if (!term || term.factors[0].bits.length < scope.options.minBits) return [];
    const factors = Array(Number(exponent)).fill(variableOf(term.factors[0]));
    const draft = new Draft();
    const power = new PolynomialBuilder(draft, 'estrin', width).build([
      monomial(powerOfTwo(term.shift) ** exponent, ...factors),
    ]);
    const alternative = { description: 'squares and products', draft, results: [resultOf(operator, power)] };
    return { cells: [operator], written: `a power of ${exponent}`, alternatives: [alternative], isAlwaysBetter: true };
  });
};
