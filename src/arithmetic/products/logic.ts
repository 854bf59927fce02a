import type { CircuitBuilder } from '../builder.js';
import { FALSE, TRUE } from '../circuit.js';
import type { Literal } from '../circuit.js';

export type AndTerm = readonly [Literal, Literal];

/** The OR of some two-input ANDs, in as few macros as it takes. */
export function anyOf(builder: CircuitBuilder, all: readonly AndTerm[]): Literal {
  const products = all.filter((product) => !product.includes(FALSE));
  const plain = products.filter((product) => product.includes(TRUE));
  const gated = products.filter((product) => !product.includes(TRUE));
  if (gated.length > 3) {
    const half = 2 * Math.ceil(gated.length / 4);
    return builder.or(anyOf(builder, gated.slice(0, half)), anyOf(builder, [...gated.slice(half), ...plain]));
  }
  const rest = plain.reduce((any, product) => builder.or(any, builder.and(...product)), FALSE);
  const [first, second, third] = gated;
  if (third !== undefined) return builder.or(builder.andOr222(...first, ...second, ...third), rest);
  if (second !== undefined) return builder.or(builder.andOr22(...first, ...second), rest);
  return first === undefined ? rest : builder.andOr21(...first, rest);
}
