// How closure compares designs.

import { meritOf, type Objective, violationPenalty } from '../../mapping/objective.js';
import { CLOSURE } from './parameters.js';

/** What a design is held to. */
export interface Demands {
  readonly weights: Objective;
  /** The limit on its paths: the constraints, a time in ns where there are none, or nothing. */
  readonly limit?: 'constraints' | number;
  readonly maxArea?: number;
}

export interface Measurements {
  readonly period: number;
  /** By what share of the allowed time the worst path is late. Negative if it has time to spare. */
  readonly lateness: number;
  readonly area: number;
  /** The area, with leakier cells counted for more, as the optimiser counts them. */
  readonly cost: number;
  /** Of one cycle, if the goal counts it. */
  readonly energy?: number;
  /** How often a slew, load or fan-out limit is exceeded. */
  readonly violations: number;
}

const MISSED = 1e6;

const shortfallOf = ({ lateness, area }: Measurements, { maxArea = Infinity }: Demands): number =>
  Math.max(lateness, area / maxArea - 1);

export const meets = (measured: Measurements, demands: Demands): boolean => shortfallOf(measured, demands) <= 0;

/** Lower is better. A design that is late or too large ranks behind all that are not, by how far. */
export function merit(measured: Measurements, demands: Demands): number {
  const shortfall = shortfallOf(measured, demands);
  return (shortfall > 0 ? MISSED + shortfall : costOf(measured, demands)) + violationPenalty(measured.violations);
}

/**
 * What the merit of a half optimised design should come to, since it can still trade time for area at the rate of its
 * present `areaWeight`. This decides what is worked on next, and never what is kept.
 */
export function expectedMerit(measured: Measurements, demands: Demands, areaWeight: number): number {
  const { weights, limit, maxArea = Infinity } = demands;
  const rate = Math.min(weights.areaWeight, areaWeight);
  const lateness = limit === undefined ? 0 : measured.lateness;
  const priceOfTime =
    lateness > 0 ? 1 / Math.max(0.05, rate) : Math.max(0, 1 / Math.max(1, rate) - 1 / weights.areaWeight);
  const excessArea = Math.max(0, Math.log(measured.area / maxArea));
  return (
    costOf(measured, demands) +
    priceOfTime * Math.log1p(Math.max(-0.1, lateness)) +
    CLOSURE.optimizing.heavierArea * excessArea
  );
}

function costOf({ period, cost, energy }: Measurements, { weights }: Demands): number {
  return meritOf({ span: period + 1e-9, area: cost, energy }, weights);
}
