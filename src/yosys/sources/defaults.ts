/**
 * In `synth` and the flows' hooks, multipliers with a narrower operand are left to ABC, which can merge them with the
 * logic around them. `npm run bench -- narrow` measures where the pass starts to pay.
 */
export const FLOW_MIN_BITS = 3;

export const FRONTENDS = ['auto', 'verilog', 'slang'] as const;
export type Frontend = (typeof FRONTENDS)[number];
