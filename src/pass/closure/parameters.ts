import type { Effort } from '../../arithmetic/sum/choices.js';

export interface ClosureWork {
  /** The optimiser's sweeps over each candidate, and in each further run over the most promising. */
  readonly screeningSweeps: number;
  readonly finishingSweeps: number;
  /** How many ways to map the logic outside the sums are tried. */
  readonly lowerings: number;
  /** Visits to gates in one run, about. A large design gets fewer sweeps, and copies of a region pool their shares. */
  readonly visits: number;
}

const WORK: Readonly<Record<Effort, ClosureWork>> = {
  low: { screeningSweeps: 4, finishingSweeps: 0, lowerings: 1, visits: 50_000 },
  normal: { screeningSweeps: 8, finishingSweeps: 40, lowerings: 3, visits: 160_000 },
  high: { screeningSweeps: 20, finishingSweeps: 120, lowerings: 4, visits: 1_000_000 },
};

/** All the constants of closure. Lateness is a share of the time that is allowed. */
export const CLOSURE = {
  work: WORK,
  optimizing: {
    leastSweeps: 2,
    /** A run that the budget cuts to fewer sweeps has no time to cool down, and takes fewer risks. */
    shortRun: 16,
    /** Deep logic takes many sweeps, so a run that gains this share of the period or area is followed by another. */
    gainForAnotherRun: 0.05,
    mostRuns: 3,
    /** A design that is too large for many sweeps gets a second run if it is late, or has no clock and has gained this. */
    gainWorthRepeating: 0.04,
    /** A fresh netlist that is no later than this is optimised for its limit at once. A later one is first sped up. */
    nearlyInTime: 0.05,
    /** The factor on area's weight for a netlist that is too large. */
    heavierArea: 4,
    /** The least weight of area that a large design starts at, unless its clock is tight. */
    largeDesignWeight: 8,
    /** Without a limit, a module whose paths are within this share of the longest is only made smaller. */
    uncritical: 0.95,
    /** Further runs on a module that met its own limit, while the whole design shows it to be late. */
    mostCorrections: 2,
  },
  regions: {
    /** A module with fewer gates is one region. */
    leastGatesToCut: 4000,
    /** A signal is cut if it has more readers than the first, which lie in more components than the second. */
    wideFanout: 24,
    leastComponentsToCut: 8,
    /** Smaller components are not searched for copies. */
    leastGatesOfCopy: 24,
    /** About how many gates the components without copies are packed to. */
    packedGates: 2000,
    /** The share of the period by which copies must differ to get two netlists. */
    clearlyLater: 0.04,
    /** A region has time to spare while its paths stay within this share of the limit. */
    uncritical: 0.8,
    /** One that has none, and feeds others, gets this many times the sweeps. */
    feederSweeps: 2,
    leastVisitsForThreads: 20_000,
  },
  instances: {
    /** The same for the instances of a module. It is wider, since their logic is only estimated then. */
    clearlyLater: 0.15,
    /** With this share of the period to spare, an instance is as small as it can be. */
    spareTime: 0.5,
  },
  buffering: {
    /** A net with more sinks gets a tree, whatever the limits allow. */
    wideFanout: 64,
    /** On one buffer of a new tree, unless a limit allows fewer. */
    mostSinks: 16,
    /** The share of a slew or load limit that such a buffer may use. */
    usedShare: 0.7,
    mostRounds: 8,
  },
  lowering: {
    /** With a smaller share of the gates, the other logic is mapped in one way only. */
    leastShareToChoose: 0.01,
    /** The clock's time over a balanced design's. Below the first even the fastest netlist is unlikely to meet it. */
    timeRatio: { outOfReach: 0.7, tight: 0.9, loose: 1.15 },
    /** The other logic takes its part of any such ratio within these. */
    sharedRatio: { least: 0.9, most: 2 },
    /** The share of ABC's delay that is left once the optimiser has sped it up at no cost in area. */
    optimizedDelay: { balanced: 0.8, fast: 0.93 },
    /** With more cells in sums, the design is not compared with ABC's, whose time would outweigh all the rest. */
    mostComparedCells: 50_000,
  },
  rebuilding: {
    mostRepairs: 2,
    /** A finished netlist that is later than this is not mended by building its late sums again. */
    repairable: 0.05,
    /** A repair asks for this share more than it needs, since new gates load their neighbours differently again. */
    margin: 0.002,
    /** The same for a pipeline, whose cuts move too. */
    pipelineMargin: 0.03,
  },
} as const;
