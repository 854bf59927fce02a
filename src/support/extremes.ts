// `Math.max(...values)` overflows the stack on a long list.

export const greatest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), -Infinity);

export const least = (values: readonly number[]): number => values.reduce((a, b) => Math.min(a, b), Infinity);

/** The first of those with the least measure. */
export function leastBy<T>(all: readonly T[], measure: (each: T) => number): T | undefined {
  return all.length === 0 ? undefined : all.reduce((a, b) => (measure(b) < measure(a) ? b : a));
}
