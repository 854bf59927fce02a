import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { measureEnergy } from '../../bench/gate-simulation.js';
import { type Operation, vcdOf } from '../../bench/workloads.js';
import { generateInDetail, type GenerationOptions } from '../../src/commands/generate/generate.js';
import { Random } from '../../src/support/random.js';
import { folderWith } from '../flows/tools.js';
import { needsTool, realPlatforms } from '../support/needs.js';

const QUICK = { effort: 'low', jobs: 1 } as const;

describe.runIf(needsTool('sta', 'iverilog')).each(realPlatforms('nangate45'))('on $name', ({ conditions }) => {
  test('the estimate agrees with Icarus and OpenSTA, and by them too the goal power saves energy', async () => {
    const shape = { a: { width: 6, signed: true }, b: { width: 6, signed: true } };
    const random = new Random(3);
    const operations = Array.from({ length: 120 }, (): Operation => [random.below(64), random.below(64)]);
    const measured = async (options: GenerationOptions) => {
      const built = await generateInDetail(shape, { ...conditions, ...QUICK, maxDelay: 0.8, ...options });
      const { ours, theirs } = await measureEnergy(shape, built, conditions, operations);
      expect(built.replacements[0].entry.slackNs).toBeGreaterThanOrEqual(0);
      expect(Math.abs(ours.edges / theirs.edges - 1)).toBeLessThan(0.02);
      expect(Math.abs(ours.switchingFj / theirs.switchingFj - 1)).toBeLessThan(0.04);
      return theirs.switchingFj;
    };
    // Booth rows glitch, so they try the estimate most.
    expect(await measured({ goal: 'power' })).toBeLessThan(
      0.75 * (await measured({ goal: 'area', partialProducts: 'booth4' })),
    );
  });
});

test.each(['a', 'b'])('a weight at %s that seldom changes is the operand that is recoded', async (weight) => {
  const shape = { a: { width: 5, signed: true }, b: { width: 5, signed: true } };
  const random = new Random(1);
  const operations = Array.from({ length: 256 }, (_, at): Operation => {
    const [held, busy] = [7 * (at >> 5), random.below(32)];
    return weight === 'a' ? [held, busy] : [busy, held];
  });
  const activity = join(folderWith({ 'run.vcd': vcdOf(shape, operations) }), 'run.vcd');
  const { replacements } = await generateInDetail(shape, {
    ...QUICK,
    goal: 'power',
    partialProducts: 'booth4',
    activity,
  });
  expect(replacements[0].entry.notes.includes('operands swapped')).toBe(weight === 'a');
});
