// What the exported proof needs of the sums that the pass has built. It is plain data, since a flow's hook builds the
// sums in one process, and has the finished netlist in another.

import { deserialize, serialize } from 'node:v8';
import type { Replacement } from '../replace.js';

export interface BuiltSum extends Pick<Replacement, 'implementation' | 'pipelined' | 'region'> {
  readonly entry: Pick<Replacement['entry'], 'module' | 'prefix'>;
  readonly site: Pick<Replacement['site'], 'sum' | 'origin' | 'words' | 'inputs' | 'outputs'>;
}

export function packSums(sums: readonly BuiltSum[]): Buffer {
  return serialize(
    sums.map(({ implementation, pipelined, region, entry, site }): BuiltSum => {
      const { sum, origin, words, inputs, outputs } = site;
      return { implementation, pipelined, region, entry, site: { sum, origin, words, inputs, outputs } };
    }),
  );
}

export const unpackSums = (bytes: Buffer): BuiltSum[] => deserialize(bytes);
