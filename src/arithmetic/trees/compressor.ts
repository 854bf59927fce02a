import type { CircuitBuilder } from '../builder.js';
import { FALSE, isConstant, not, signalOf } from '../circuit.js';
import type { Literal } from '../circuit.js';

export interface Compressed {
  readonly sum: Literal;
  readonly carry: Literal;
  /** Does not depend on the carry-in, so nothing ripples. */
  readonly carryOut: Literal;
}

/** Adds four bits and a carry-in. */
export type Compressor = (builder: CircuitBuilder, bits: readonly Literal[], carryIn: Literal) => Compressed;

/** The 4:2 compressor, three XORs deep where two full adders are four. */
export const compressor = claimed((builder, [a, b, c, d], carryIn) => {
  const firstPair = builder.xor(a, b);
  const odd = builder.xor(firstPair, builder.xor(c, d));
  return {
    sum: builder.xor(odd, carryIn),
    carry: builder.mux(odd, carryIn, d),
    carryOut: builder.mux(firstPair, c, a),
  };
});

/** The redundant-binary full adder. With a zero digit, (0, 1), for an input it becomes the half adder. */
export const redundantAdder = claimed((builder, [xu, xv, yu, yv], carryIn) => {
  const odd = builder.xor(builder.xor(xu, xv), builder.xor(yu, yv));
  return {
    sum: builder.xor(odd, carryIn),
    carry: builder.mux(odd, carryIn, builder.andOr22(xu, xv, yu, yv)),
    carryOut: not(builder.andOr22(not(xu), not(xv), not(yu), not(yv))),
  };
});

/** Claims a cell for the proof. Where an input is constant or repeated, two plain adders fold to less. */
function claimed(cell: Compressor): Compressor {
  return (builder, bits, carryIn) => {
    const inputs = [...bits, carryIn];
    if (inputs.some(isConstant) || new Set(inputs.map(signalOf)).size < inputs.length) {
      const [a, b, c, d] = bits.toSorted((x, y) => Number(x === FALSE) - Number(y === FALSE));
      const first = builder.fullAdder(a, b, c);
      return { ...builder.fullAdder(d, carryIn, first.sum), carryOut: first.carry };
    }
    const result = cell(builder, bits, carryIn);
    builder.claimCounter({ inputs, sum: result.sum, carries: [result.carry, result.carryOut] });
    return result;
  };
}
