// What `explore` finds, as data. Fields are only added.
import type { Figures, Report } from '../../pass/report/report.js';
import type { Architecture } from '../../arithmetic/sum/choices.js';

export const EXPLORATION_VERSION = 1;

/** Of a netlist: the longest path through any multiplier, the sums over all, and the slowest one's architecture. */
export interface Point {
  /** After `Exploration.command`, they give this point again. */
  readonly flags: readonly string[];
  /** No other point of the accuracy asked for is both as fast and as small. */
  readonly onFront: boolean;
  /** The same with energy as a third axis: no other is as fast, as small and as cool. */
  readonly onEnergyFront: boolean;
  readonly architecture: Architecture;
  /** Of a pipeline, the clock period. */
  readonly delayNs: number;
  readonly area: number;
  readonly energyFj?: number;
  /** Of an inexact point: the greatest normalised mean error distance. */
  readonly nmed?: number;
  /** As the report of that command has them. */
  readonly multipliers: readonly Figures[];
}

/** The same arithmetic through plain Yosys and ABC, under the same conditions and timer. */
export interface ReferenceFlow {
  readonly flow: string;
  readonly delayNs: number;
  readonly area: number;
}

export interface Exploration extends Pick<Report, 'creator' | 'conditions' | 'warnings'> {
  readonly version: typeof EXPLORATION_VERSION;
  /** The shape, or the netlist's file. */
  readonly subject: string;
  /** The words after `mulsmith` that all points share, but for the output file. */
  readonly command: readonly string[];
  /** From the fastest to the slowest. */
  readonly points: readonly Point[];
  readonly references: readonly ReferenceFlow[];
}
