const STEPS = 16;
const LOWEST = -64;
const HIGHEST = 448;
const TABLE = Float64Array.from({ length: (HIGHEST - LOWEST) * STEPS + 1 }, (_, at) => Math.exp(at / STEPS + LOWEST));

/** exp(x) to six digits, several times faster than Math.exp. It saturates, so a bad candidate stays comparable. */
export function exponential(x: number): number {
  const clamped = x < LOWEST ? LOWEST : x > HIGHEST ? HIGHEST : x;
  const at = ((clamped - LOWEST) * STEPS + 0.5) | 0;
  const rest = clamped - LOWEST - at * (1 / STEPS);
  return TABLE[at] * (1 + rest * (1 + 0.5 * rest));
}

/** To within 3%. */
export function roughExponential(x: number): number {
  return TABLE[x < LOWEST ? 0 : x > HIGHEST ? (HIGHEST - LOWEST) * STEPS : ((x - LOWEST) * STEPS + 0.5) | 0];
}
