// The wires under which a library is used: from the flag, else the preset, else the LEF file, else the library itself.
import type { Lef } from '../lef/read.js';
import { deriveWires } from '../lef/wires.js';
import type { Technology } from './library.js';
import type { Preset } from './preset.js';

export type ConditionOrigin = 'given' | 'preset' | 'lef' | 'derived';

export interface WireConditions extends Pick<Technology, 'wireCapacitance' | 'wires' | 'areaPerPin'> {
  readonly origin: ConditionOrigin;
}

/** `guess` is the capacitance for each sink where nothing else is known. */
export function wireConditions(
  wireCap: number | undefined,
  preset: Preset | undefined,
  lef: Lef,
  guess: number,
): WireConditions {
  if (wireCap !== undefined) return { wireCapacitance: wireCap, origin: 'given' };
  const { wireCapFf, wires, areaPerPin } = preset ?? {};
  if (wireCapFf !== undefined) return { wireCapacitance: wireCapFf, wires, areaPerPin, origin: 'preset' };
  const layers = lef.routingLayers();
  if (layers.length === 0) return { wireCapacitance: guess, areaPerPin, origin: 'derived' };
  const derived = deriveWires(layers);
  return { wireCapacitance: derived.wireCap, wires: derived.wires, areaPerPin, origin: 'lef' };
}
