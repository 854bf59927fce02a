// Some flows settle undefined bits only after ABC. The gates that their netlist is compared with need the same values.

import type { Bit } from '../../design/module.js';

interface JsonModule {
  readonly ports: Record<string, { readonly bits: Bit[] }>;
  readonly cells: Record<string, { readonly type: string; readonly connections: Record<string, Bit[]> }>;
}

/** ABC takes an undefined input of a gate for 0. Any other such bit gets `value`, if the flow gives one. */
export function withUndefinedBitsSet(json: Buffer, value?: Bit): Buffer {
  if (!json.includes(' "x"') && !json.includes(' "z"')) return json;
  const design = JSON.parse(json.toString()) as { modules: Record<string, JsonModule> };
  const set = (bits: Bit[], to?: Bit): void => {
    for (const [at, bit] of bits.entries()) if (bit === 'x' || bit === 'z') bits[at] = to ?? bit;
  };
  for (const { ports, cells } of Object.values(design.modules)) {
    for (const { bits } of Object.values(ports)) set(bits, value);
    for (const { type, connections } of Object.values(cells))
      for (const bits of Object.values(connections)) set(bits, type.startsWith('$_') ? '0' : value);
  }
  return Buffer.from(JSON.stringify(design));
}
