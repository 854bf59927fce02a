// Operands as two kinds of design see them. Each seed gives other values of the same kind.
import type { Shape } from '#mulsmith/commands/generate/shape.js';
import { Random } from '#mulsmith/support/random.js';

/** The values of `a` and `b`. */
export type Operation = readonly [number, number];

export interface BenchWorkload {
  readonly name: string;
  readonly shape: Shape;
  operations(count: number, seed: number): Operation[];
}

/** By the method of Box and Muller. */
const normal = (random: Random): number =>
  Math.sqrt(-2 * Math.log(random.fraction())) * Math.cos(2 * Math.PI * random.fraction());
const clipped = (value: number, least: number, most: number): number =>
  Math.max(least, Math.min(most, Math.round(value)));

export const WORKLOADS: readonly BenchWorkload[] = [
  {
    // A tap of an adaptive filter. `a` is its coefficient, new every 64 samples, and `b` low-pass noise at -36 dBFS.
    name: 'filter',
    shape: { a: { width: 16, signed: true }, b: { width: 16, signed: true } },
    operations(count: number, seed: number): Operation[] {
      const random = new Random(seed);
      let [coefficient, sample] = [0, 0];
      return Array.from({ length: count }, (_, at) => {
        if (at % 64 === 0) coefficient = clipped(4096 * normal(random), -32768, 32767);
        sample = 0.8 * sample + 0.6 * normal(random);
        return [coefficient, clipped(512 * sample, -32768, 32767)];
      });
    },
  },
  {
    // A weight-stationary cell of a quantised layer. `a` is a weight, kept for 64 inputs, and `b` the output of a ReLU.
    name: 'layer',
    shape: { a: { width: 8, signed: true }, b: { width: 8 } },
    operations(count: number, seed: number): Operation[] {
      const random = new Random(seed);
      let weight = 0;
      return Array.from({ length: count }, (_, at) => {
        if (at % 64 === 0) weight = clipped(24 * normal(random), -128, 127);
        return [weight, clipped(48 * normal(random), 0, 255)];
      });
    },
  },
];

/** In two's complement, the top bit first. */
export const binary = (value: number, width: number): string =>
  BigInt.asUintN(width, BigInt(value)).toString(2).padStart(width, '0');

export function vcdOf({ a, b }: Shape, operations: readonly Operation[]): string {
  const changes = operations.map(([x, y], at) => `#${at}\nb${binary(x, a.width)} !\nb${binary(y, b.width)} "\n`);
  return `$var wire ${a.width} ! a $end\n$var wire ${b.width} " b $end\n$enddefinitions $end\n${changes.join('')}`;
}

export function saifOf(shape: Shape, operations: readonly Operation[]): string {
  const nets = (['a', 'b'] as const).flatMap((name, side) =>
    Array.from({ length: shape[name].width }, (_, bit) => {
      const values = operations.map((operation) => (operation[side] >> bit) & 1);
      const high = values.filter((value) => value === 1).length;
      const toggles = values.filter((value, at) => at > 0 && value !== values[at - 1]).length;
      return `(${name}\\[${bit}\\] (T0 ${values.length - high}) (T1 ${high}) (TC ${toggles}))\n`;
    }),
  );
  return `(SAIFILE (DURATION ${operations.length}) (INSTANCE multiplier (NET\n${nets.join('')})))\n`;
}
