export interface Observation {
  readonly terms: readonly number[];
  readonly value: number;
  readonly weight: number;
}

/** Enough for a handful of terms, even if they are much alike. */
const SWEEPS = 100_000;

/** The coefficients of zero or more with the least weighted squared error, by coordinate descent on the normal equations. */
export function nonNegativeLeastSquares(observations: readonly Observation[]): number[] {
  const coefficients = observations[0].terms.map(() => 0);
  const moment = (term: number, of: (observation: Observation) => number): number =>
    observations.reduce((sum, each) => sum + each.weight * each.terms[term] * of(each), 0);
  const products = coefficients.map((_, row) =>
    coefficients.map((_, column) => moment(row, ({ terms }) => terms[column])),
  );
  const targets = coefficients.map((_, row) => moment(row, ({ value }) => value));
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    products.forEach((row, term) => {
      const residual = row.reduce((rest, product, column) => rest - product * coefficients[column], targets[term]);
      if (row[term] > 0) coefficients[term] = Math.max(0, coefficients[term] + residual / row[term]);
    });
  }
  return coefficients;
}
