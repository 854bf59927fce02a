// The wires under which a library is used: from the flag, else the preset, else the LEF file, else the library itself.
import { readRoutingLayers } from '../lef/layers.js';
import { deriveWires } from '../lef/wires.js';
import type { Technology } from './library.js';
import type { Preset } from './preset.js';

export type ConditionOrigin = 'given' | 'preset' | 'lef' | 'derived';

export interface WireConditions extends Pick<Technology, 'wireCapacitance' | 'wires' | 'areaPerPin'> {
  readonly origin: ConditionOrigin;
}

/** `guess` is the capacitance for each sink where nothing else is known. */
export function wireConditions(
  { wireCap, lef }: { readonly wireCap?: number; readonly lef?: string },
  preset: Preset | undefined,
  guess: number,
): WireConditions {
  if (wireCap !== undefined) return { wireCapacitance: wireCap, origin: 'given' };
  const { wireCapFf, wires, areaPerPin } = preset ?? {};
  if (wireCapFf !== undefined) return { wireCapacitance: wireCapFf, wires, areaPerPin, origin: 'preset' };
  if (lef === undefined) return { wireCapacitance: guess, areaPerPin, origin: 'derived' };
  const derived = deriveWires(readRoutingLayers(lef));
  return { wireCapacitance: derived.wireCap, wires: derived.wires, areaPerPin, origin: 'lef' };
}
