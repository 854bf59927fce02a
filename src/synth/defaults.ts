/** In `synth` and the flows' hooks, multipliers with a narrower operand are left to ABC. */
export const FLOW_MIN_BITS = 0;
