// A design may repeat one sum a thousand times. What the proof of a block shows depends only on its goal and on its
// cells, as they stand in the graph, so a block in which both are the same as in a proved one needs no proof.

import type { ReferenceLiteral } from './certificate.js';
import type { Gate, Logic } from './graph.js';

export class ProvedBlocks {
  /** Whole descriptions, not digests of them. */
  readonly descriptions = new Set<string>();
  private readonly logics = new Map<Logic, number>();

  describeCells(
    gates: readonly (Gate | undefined)[],
    outputs: readonly (readonly [number, ReferenceLiteral])[],
  ): string {
    const { logics } = this;
    const describe = ({ logic, inputs }: Gate): string => {
      if (!logics.has(logic)) logics.set(logic, logics.size);
      return `${logics.get(logic)}:${inputs}`;
    };
    return `${gates.map((gate) => gate && describe(gate)).join(' ')};${outputs.join(' ')}`;
  }
}

/** All the data that a value holds, as text. An object that is met again is named by its number. */
export function describeData(data: unknown): string {
  const met = new Map<unknown, number>();
  return JSON.stringify(data, (_, value: unknown) => {
    if (typeof value === 'bigint') return `${value}n`;
    if (typeof value !== 'object' || value === null) return value;
    if (met.has(value)) return `#${met.get(value)}`;
    met.set(value, met.size);
    return value instanceof Map || value instanceof Set ? [...value] : value;
  });
}
