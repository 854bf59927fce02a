/** In `synth` and the flows' hooks, multipliers with a narrower operand are left to ABC. docs/designs.md says why. */
export const FLOW_MIN_BITS = 3;

export const FRONTENDS = ['auto', 'verilog', 'slang'] as const;
export type Frontend = (typeof FRONTENDS)[number];
