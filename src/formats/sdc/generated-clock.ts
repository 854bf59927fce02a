// The waveform of a generated clock, from that of its master.

import type { Clock, ClockRecipe } from './constraints.js';

export type Waveform = Pick<Clock, 'period' | 'rise' | 'fall'>;

export function generatedWaveform(recipe: ClockRecipe, master: Waveform): Waveform {
  const { period, rise, fall } = 'edges' in recipe ? fromEdges(recipe.edges, master) : scaled(recipe, master);
  return recipe.inverted ? { period, rise: fall, fall: rise + period } : { period, rise, fall };
}

function fromEdges(edges: readonly { edge: number; shift: number }[], master: Waveform): Waveform {
  const [rise, fall, next] = edges.map(
    ({ edge, shift }) => Math.floor(edge / 2) * master.period + (edge % 2 ? master.fall : master.rise) + shift,
  );
  return { period: next - rise, rise, fall };
}

/** As in OpenSTA: a divider by a power of two toggles on the rising edge, and any other waveform is stretched. */
function scaled({ scale, dutyCycle }: { scale: number; dutyCycle?: number }, master: Waveform): Waveform {
  const period = master.period * scale;
  if (scale > 1 && Number.isInteger(Math.log2(scale)))
    return { period, rise: master.rise, fall: master.rise + period / 2 };
  const rise = master.rise * scale;
  return { period, rise, fall: dutyCycle === undefined ? master.fall * scale : rise + (period * dutyCycle) / 100 };
}
