/** Keeps a sum of delays that equals a deadline from missing it by rounding. */
const ROUNDING = 1e-9;

/** Halving this often tells apart any two plans whose delays differ measurably. */
const BISECTIONS = 24;

export const meetsDeadline = (time: number, deadline: number): boolean => time <= deadline + ROUNDING;

/** The plan for the earliest deadline that has one. `planFor` must succeed at `latest`. */
export function tightestPlan<Plan>(
  earliest: number,
  latest: number,
  planFor: (deadline: number) => Plan | undefined,
): Plan {
  let best = planFor(latest);
  if (best === undefined) throw new Error('no adder meets a deadline that a ripple-carry adder meets');
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = (earliest + latest) / 2;
    const plan = planFor(middle);
    if (plan === undefined) earliest = middle;
    else [best, latest] = [plan, middle];
  }
  return best;
}
