// How much work each effort stands for. Small sums get more candidates and sweeps, as they cost little and vary more.
import type { Sum } from '../../arithmetic/sum/sum.js';
import type { Request } from './implementation.js';
import type { Step } from './trial.js';

export interface Round {
  readonly name: string;
  /** How many of the best go into this round. */
  readonly entrants: number;
  /** Each entrant in turn takes the next of these ways; with too few entrants, the best takes several. */
  readonly ways: readonly (readonly Step[])[];
}

export interface Plan {
  /** Variants of each family that are estimated. */
  readonly variants: number;
  readonly rounds: readonly Round[];
}

/** From so many macros on, low effort trusts the estimates and maps one architecture. */
const LARGE = 1200;

const SCREENING: Step = { sweeps: 3, from: 1, to: 0.35, heat: 0 };
const SETTLING: Step = { sweeps: 3, from: 0.6, to: 0.3, heat: 0.1, refit: { moves: 100, loading: 0.6 } };

/** The adder's model is rough, so finalists differ in what they assume of fan-out and area. */
const REFITS = [
  { loading: 0.25 },
  { loading: 0.8, areaWeight: 2, margin: 0.05 },
  { loading: 0.3 },
  { loading: 0.5, areaWeight: 0.5 },
];

function finish(macroSweeps: number, gateSweeps: number, refit: Step['refit']): Step[] {
  return [
    { sweeps: macroSweeps, from: 0.6, to: 0.3, heat: 0.3, steered: true, refit },
    { sweeps: gateSweeps, from: 0.35, to: 0.07, heat: 0.2, steered: true, last: true },
  ];
}

export function planOf({ sum, choices }: Request): Plan {
  const macros = sizeOf(sum);
  /** A count whose product with the macros is about `work`. */
  const scaled = (least: number, most: number, work: number): number =>
    Math.max(least, Math.min(most, Math.round(work / Math.max(1, macros))));
  if (choices.effort === 'low') return macros >= LARGE && choices.maxDelay === undefined ? DIRECT : BRIEF;
  if (choices.effort === 'normal') {
    const ways = REFITS.slice(0, 2).map((refit) =>
      finish(scaled(5, 12, 4000), scaled(8, 18, 6000), { ...refit, moves: 400 }),
    );
    const rounds = [
      { name: 'screen', entrants: 2 * scaled(2, 4, 1600), ways: [[SCREENING]] },
      { name: 'settle', entrants: 2 * scaled(1, 2, 500), ways: [[SETTLING]] },
      { name: 'finish', entrants: 1, ways },
    ];
    return { variants: 20, rounds };
  }
  const ways = REFITS.map((refit) => finish(scaled(16, 40, 30_000), scaled(30, 80, 60_000), { ...refit, moves: 1500 }));
  const rounds = [
    { name: 'screen', entrants: 2 * scaled(6, 12, 20_000), ways: [[{ ...SCREENING, sweeps: 4 }]] },
    { name: 'settle', entrants: 2 * scaled(2, 3, 6000), ways: [[{ ...SETTLING, sweeps: 6 }]] },
    { name: 'finish', entrants: 2, ways },
  ];
  return { variants: 20, rounds };
}

const BRIEF: Plan = {
  variants: 3,
  rounds: [
    { name: 'screen', entrants: 2, ways: [[{ ...SCREENING, sweeps: 2 }]] },
    { name: 'finish', entrants: 1, ways: [finish(3, 3, { moves: 60, loading: 0.6 })] },
  ],
};

const DIRECT: Plan = {
  variants: 1,
  rounds: [
    {
      name: 'finish',
      entrants: 1,
      ways: [
        [
          { sweeps: 2, from: 0.8, to: 0.5, heat: 0 },
          { sweeps: 2, from: 0.3, to: 0.15, heat: 0, last: true },
        ],
      ],
    },
  ],
};

/** About how many macros a sum takes. */
export function sizeOf({ terms, width }: Sum): number {
  const bits = terms.map(({ factors }) =>
    factors.reduce((product, factor) => product * Math.min(width, factor.bits.length), 1),
  );
  return 1.7 * bits.reduce((total, count) => total + count, 0) + 5 * width;
}
