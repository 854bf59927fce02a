// The values that a block's inputs take, one operation after another.
import type { Random } from '../../support/random.js';
import type { Boundary } from '../boundary.js';

/**
 * For each input, its values in so many operations, after one that sets the state. Recorded inputs give a stretch of
 * their traces that starts anywhere, and the others are uniformly random.
 */
export function drawOperations({ inputs, workload }: Boundary, count: number, random: Random): Uint8Array[] {
  const traces = workload?.traces ?? [];
  const length = traces.find((trace) => trace !== '')?.length ?? count + 1;
  const taken = Math.min(length, count + 1);
  // One stretch would see only one phase of the recording, so it is taken in pieces.
  const pieces = Math.min(Math.floor(length / taken), Math.ceil(taken / SHORTEST_PIECE));
  const [piece, stride] = [Math.ceil(taken / pieces), Math.floor(length / pieces)];
  const offset = random.below(Math.max(1, stride - piece + 1));
  return inputs.map((_, input) => {
    const [trace, values] = [traces[input], new Uint8Array(taken)];
    for (let at = 0; at < taken; at++) {
      const place = (offset + Math.floor(at / piece) * stride + (at % piece)) % length;
      values[at] = trace ? trace.charCodeAt(place) & 1 : random.word() >>> 31;
    }
    return values;
  });
}

const SHORTEST_PIECE = 64;

/** The share of the operations in which an input changes. One without a trace is random. */
export const togglesOf = (trace = ''): number =>
  trace ? (trace.match(/0(?=1)|1(?=0)/g)?.length ?? 0) / trace.length : 0.5;
