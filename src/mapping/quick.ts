// Two habits of the optimiser's inner loops, which V8 rewards.

/**
 * The first value of a field that will hold fractions. A field that starts as the integer 0 changes its object's
 * layout at the first fraction, and all the code that was compiled for that layout is thrown away.
 */
export const FLOAT_ZERO = -0;

/** Keeps the list's storage, which setting its length to 0 would free. */
export function empty(list: unknown[]): void {
  while (list.length > 0) list.pop();
}
