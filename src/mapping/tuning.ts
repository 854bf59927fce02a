/**
 * The optimiser's constants. Times are in the library's FO4 delay, and tau is the time constant of smooth timing.
 * The goals' weights are in `objective.ts`, and the amount of work for each effort in `search/plans.ts`.
 */
export const TUNING = {
  /** The buffers that a signal has before the first sweep. */
  start: {
    /** With this many sinks, it has both polarities on offer. */
    wideFanout: 5,
    /** With this many, it has a tree whose leaves drive `leafFanout` sinks each. */
    treeFanout: 48,
    leafFanout: 16,
  },
  timing: {
    /** Full timing updates within one sweep, at most. */
    mostUpdates: 12,
    /** What exceeding a slew, load or fan-out limit by its own size costs, in gate areas. */
    violationAreas: 300,
  },
  /** How the area weight is steered so that the netlist lands on a delay limit. */
  steering: {
    /** The share of its delay that a netlist still loses for each unit by which tau has yet to fall to `finalTau`. */
    outlook: 0.1,
    finalTau: 0.07,
    /** The share that it loses besides, just by more sweeps. */
    unfinished: 0.03,
    /** The same where the finish has `fullSweeps` or more. */
    fullGain: 0.08,
    fullSweeps: 25,
    /** ln(area weight) changes by this times the share of spare time, over tau: a sharply timed netlist responds less. */
    gain: 2.5,
    /** And by at most this in one sweep. */
    mostStep: 0.8,
    /** Sweeps beyond the last phase's own, while the limit is missed by less than `withinReach` of the delay. */
    mostExtraSweeps: 8,
    withinReach: 0.06,
  },
  /** When the search tries again under a delay limit. Misses are shares of the delay. */
  retries: {
    /** A limit should be met with less than this to spare, unless a try gains less area than `leastGain`. */
    mostSpare: 0.018,
    leastGain: 0.001,
    /** Up to these misses, more sweeps will do, and then another adder. Beyond them the array is chosen again. */
    polishedMiss: 0.02,
    refittedMiss: 0.12,
    /** The area weight for which it is chosen then, at most. */
    mostAreaWeight: 4,
    /** A search at full speed that misses by more is not tried another way. */
    outOfReach: 0.05,
  },
  attention: {
    /** How much of a gate's area counts as being at stake, beside the paths through it. */
    areaShare: 0.4,
    /** Rewrites of one gate in one sweep, at most. */
    mostVisits: 4,
    /** How much more often than rewriting the other moves are tried. */
    resize: 4,
    rebuffer: 3,
  },
  dualRail: {
    /** The tau by which paths are weighed for a second rail. */
    tau: 2,
    /** The area weight of the single-rail XOR that it must beat. */
    rivalAreaWeight: 0.1,
    /** Its NANDs grow as the gates that they replace did, so they count as at least so many more. */
    leastAdded: 8,
    /** With a smaller share of the tree, too few of them are neighbours. */
    leastShare: 0.2,
  },
  /**
   * Rewriting cannot take a full-adder cell apart, so some stay on the critical path. Up to this area weight, a candidate
   * without such cells takes part.
   */
  smallCells: { mostAreaWeight: 0.15 },
  /** Where delay counts, finishing gains this much less on rows of single wide gates than on Booth's, as a share of the objective. */
  leanRows: { handicap: 0.02, mostAreaWeight: 3 },
  remap: {
    /** The share of a macro's signals for which a change of polarity is considered. */
    flipChance: 0.5,
    /** A signal with more sinks keeps its polarity. */
    mostSinks: 3,
    /** How many recipes are priced from the tables: for the macro, and for a neighbour that must follow a flip. */
    priced: 4,
    pricedForNeighbour: 2,
  },
  rewire: {
    /** How many exchanges are tried for one macro at most, and how many adders are looked at for them. */
    tries: 4,
    partners: 16,
    /** The same where each guess takes a simulation. */
    partnersForEnergy: 2,
    /** The share of an exchange's promise that counts before sizes and polarities around it have followed. */
    trust: 0.7,
  },
  /** How many sizes and pin orders are priced for one gate, at most. */
  resize: { mostPriced: 12 },
  rebuffer: {
    /** How many nets of a signal are tried as the source of a branch, at most. */
    mostSources: 4,
    /** How many ever larger sizes in a row may lose before the rest are skipped. */
    patience: 2,
  },
  rewrite: {
    /** The share of the gates that are cloned instead. */
    cloneChance: 0.15,
    /** The size of the logic that is looked at: gates behind the root, and nets that may be read. */
    mostConeGates: 14,
    mostDivisors: 40,
    /** Of a net with more sinks, only the buffers are looked at for divisors. */
    mostSinksSearched: 10,
    /** How many expressions are rated, and how many of their recipes are priced from the tables. */
    mostExpressions: 12,
    priced: 4,
  },
  /** When another goal takes a cooler candidate. */
  cooler: {
    /** The share of the objective that it may cost, and of the charge that it must save. */
    mostLoss: 0.01,
    leastSaving: 0.03,
    /** Unfinished candidates rank this roughly, so one that is no further behind takes the last of several places. */
    doubt: 0.04,
    /** How many are simulated at most, and for how many operations times cells. */
    mostCompared: 4,
    cellVisits: 60_000,
  },
  /** For the goal `power`. */
  energy: {
    /** A cell's typical energy is for inputs whose edges lie up to so far apart, and leakage over such a period. */
    typicalSkew: 3,
    typicalPeriod: 40,
    /** How many operations a sweep simulates at first, and at most; and how many the result is measured on. */
    operations: 256,
    mostOperations: 768,
    measuredOperations: 1500,
    /** A large netlist has fewer, so that their count times its gates stays below this. */
    gateOperations: 200_000,
    /** A patch is simulated if its typical cost is at most this share above what it replaces. */
    margin: 0.5,
    /** The share of a gate's price that is simulated. The rest is typical, which keeps idle logic small. */
    simulatedShare: 0.95,
    /** The share of the annealing noise that is kept. Sampling adds noise of its own. */
    heatShare: 0.25,
    /** How far off the typical cost of a recipe may be. */
    costDoubt: 0.3,
    /** One more edge does this share of what the mean edge does, as a busy gate swallows more. */
    marginalShare: 0.8,
    /** A pulse passes a gate in full if it lasts so many of the gate's delays. */
    swallowedWidth: 2,
  },
};
