// Wires for a library that has no preset, from its routing layers. The constants are fitted to the processes on which
// routed multipliers were measured.
import type { WireModel } from '../liberty/library.js';
import type { RoutingLayer } from './read.js';

/** The wire for one sink, in routing pitches. */
const PITCHES_FOR_A_SINK = 24;
/** A layer whose pitch is this many times the finest carries power. */
const COARSE = 2;
/** To the neighbours on both sides, in fF for each µm, where a wire is as thick as the gap is wide. */
const COUPLING = 0.1;
/** In fF for each µm, for a layer that states no capacitance. */
const USUAL_CAPACITANCE = 0.25;
/** The shares of the mean wire of a sink that the fitted presets have, about. */
const USUAL_MODEL: WireModel = { netFf: 0.4, sinkFf: 0.3, sideFf: 0.005, columnFf: 0.13, rowFf: 0.15 };

export function deriveWires(layers: readonly RoutingLayer[]): { wireCap: number; wires: WireModel } {
  // Coarse layers below the fine ones are on the back side. Cells use the lowest fine one, and most wire the next two.
  const finest = Math.min(...layers.map(({ pitch }) => pitch));
  const front = layers.slice(layers.findIndex(({ pitch }) => pitch < COARSE * finest));
  const used = front.length > 1 ? front.slice(1, 3) : front;
  const total = used.reduce((sum, layer) => sum + PITCHES_FOR_A_SINK * layer.pitch * capacitancePerLength(layer), 0);
  const rounded = (capacitance: number): number => Number(capacitance.toPrecision(2));
  const wireCap = rounded(total / used.length);
  const shares = Object.entries(USUAL_MODEL).map(([name, share]) => [name, rounded(share * wireCap)]);
  return { wireCap, wires: Object.fromEntries(shares) as WireModel };
}

/** The fringe counts once, since neighbours shield much of it. */
function capacitancePerLength({ pitch, width, thickness = 0, ...layer }: RoutingLayer): number {
  const { capacitancePerArea = 0, capacitancePerEdge = 0 } = layer;
  if (capacitancePerArea + capacitancePerEdge === 0) return USUAL_CAPACITANCE;
  const gap = Math.max(pitch - width, width);
  return capacitancePerArea * width + capacitancePerEdge + (COUPLING * thickness) / gap;
}
