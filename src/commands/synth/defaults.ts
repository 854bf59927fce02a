/** In `synth` and the flows' hooks, multipliers with a narrower operand are left to ABC. docs/designs.md says why. */
export const FLOW_MIN_BITS = 3;
