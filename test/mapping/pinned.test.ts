// Absolute figures, so that a change which makes every netlist worse cannot pass. When a change improves a figure, pin
// the better one.
import { expect, test } from 'vitest';
import { generate } from '../../src/index.js';
import { needsLibraries, realPlatforms } from '../support/needs.js';

const TOLERANCE = 1.02;

test.runIf(needsLibraries()).each([
  ['nangate45', { width: 12 }, { goal: 'delay' }, 0.540332, 1241.688],
  ['sky130hd', { width: 12, signed: true }, { goal: 'balanced' }, 2.628387, 3233.1008],
  ['nangate45', { width: 8, signed: true }, { goal: 'area', maxDelay: 0.6 }, 0.597848, 262.276],
  ['ihp-sg13g2', { width: 8 }, { goal: 'delay' }, 1.287219, 4538.4948],
  // Only dual-rail full adders are this fast.
  ['sky130hd', { width: 8 }, { goal: 'delay' }, 1.716887, 3155.5264],
  // Only without large adder cells is a wider one this fast.
  ['sky130hd', { width: 14 }, { goal: 'delay' }, 2.222027, 9592.9504],
  // Only with the triple from a chain is it this small.
  ['ihp-sg13g2', { width: 12 }, { goal: 'area', maxDelay: 3.5 }, 3.418909, 4768.4322],
] as const)('on %s, %j for %j takes %f ns and an area of %f', async (name, operand, settings, delayNs, area) => {
  const [{ conditions }] = realPlatforms(name);
  const { report } = await generate({ a: operand, b: operand }, { ...conditions, ...settings, jobs: 1 });
  const [entry] = report.multipliers;
  expect(entry.delayNs).toBeLessThanOrEqual(TOLERANCE * delayNs);
  expect(entry.area).toBeLessThanOrEqual(TOLERANCE * area);
});
