// What a run did, as data. schemas/report.schema.json describes the same for other programs. Fields are only added.

import type { ErrorMetrics } from '../../arithmetic/approximate/metrics.js';
import type { Rewrite } from '../../datapath/rewrites/rewrite.js';
import type { FusionStop, Origin, Skipped } from '../../datapath/site.js';
import type { Energy } from '../../timing/power/energy.js';
import { librariesOf } from '../../formats/liberty/defaults.js';
import type { Technology } from '../../formats/liberty/library.js';
import type { Architecture, Goal } from '../../arithmetic/sum/choices.js';
import { packageInfo } from '../../support/package-root.js';

const REPORT_VERSION = 1;

/** A checked implementation, whatever it stands in. Areas are in the library's unit. */
export interface Figures {
  /** Such as `s16*s16 + s40 -> 40`: the operands without their extension bits, and the result's width. */
  readonly shape: string;
  readonly goal: Goal;
  readonly architecture: Architecture;
  /** The latest arrival at the outputs. */
  readonly delayNs: number;
  readonly area: number;
  readonly cellCount: number;
  /** With `--energy`, `--activity` or the goal `power`: for one operation, glitches included. */
  readonly energy?: Energy;
  readonly check: 'proved' | 'bounded' | 'simulated' | 'approximate';
  readonly exact: boolean;
  /** Of an approximate multiplier. */
  readonly error?: ErrorMetrics;
  /** Of a faithful sum. Its `check` is `bounded` once it is proved. */
  readonly faithful?: FaithfulFigures;
  /** Of an exact sum: an estimate of the area that `--faithful` would save, where that is a tenth or more. */
  readonly faithfulWouldSave?: number;
  /** Under a delay limit or a clock: the time to spare on the worst path through the sum. Negative if it is missed. */
  readonly slackNs?: number;
  readonly notes: readonly string[];
  /**
   * Of a generated block with registers, or of a sum into which registers have moved. `delayNs` is then its shortest
   * clock period, and `area` includes them.
   */
  readonly pipeline?: PipelineFigures;
}

/** An error is the result less the true value, in units of the lowest bit that is read. */
export interface FaithfulFigures {
  readonly lowestBit: number;
  /** How many bits of the array are left out. */
  readonly droppedBits: number;
  /** The bound, for every input. It lies strictly between -1 and 1. */
  readonly leastError: number;
  readonly greatestError: number;
  /** Over uniform inputs: all of them up to 12 bits, and otherwise 4,096 seeded ones. */
  readonly meanError: number;
  /** Against the exact sum, estimated from the gates that are left out. */
  readonly areaSaved: number;
}

export interface PipelineFigures {
  /** In cycles. */
  readonly latency: number;
  /** The number of flip-flops. */
  readonly registers: number;
  /** Of the flip-flops, and of the gates and buffers that came with them. */
  readonly registerArea: number;
  /** The delay of the same logic without registers. */
  readonly logicDelayNs: number;
}

export interface ReplacedEntry extends Origin, Figures {
  readonly status: 'replaced';
  /** Present where `slackNs` rests on estimates of logic that is not mapped yet. */
  readonly slackEstimated?: boolean;
  /** The names of all the cells that the sum replaced, `cell` among them. */
  readonly absorbed: readonly string[];
  /** The cells, registers aside, that read the sum and were not fused with it. */
  readonly fusionStops?: readonly FusionStop[];
  /** Starts the name of each new cell and net. */
  readonly prefix: string;
  /** Where the sum may be retimed. */
  readonly retiming?: RetimingFigures;
  /** Where it may not, and registers next to it have no logic between them. */
  readonly idleRegisters?: IdleRegisters;
}

/** Registers go by the names of the wires that they drive, such as `p1` or `p1[7:0]`. */
export interface RetimingFigures {
  readonly moved: readonly string[];
  readonly stayed: readonly { readonly register: string; readonly reason: string }[];
}

export interface IdleRegisters {
  readonly registers: readonly string[];
  /** An estimate of the period that the design would have with them. */
  readonly periodNs: number;
}

export interface SkippedEntry extends Origin {
  readonly status: 'skipped';
  readonly reason: string;
}

export type ReportEntry = ReplacedEntry | SkippedEntry;

export interface Report {
  readonly version: typeof REPORT_VERSION;
  readonly creator: string;
  readonly conditions: {
    readonly library: string;
    /** Of several: those that the new cells come from. */
    readonly libraries?: readonly string[];
    readonly driver: string;
    readonly loadFf: number;
    readonly wireCapFf: number;
  };
  readonly multipliers: readonly ReportEntry[];
  /** The arithmetic that was rewritten before its sums were built. Each rewrite is proved. */
  readonly rewrites?: readonly Rewrite[];
  /** The quotients and remainders that were left to Yosys. */
  readonly dividersLeft?: readonly (Origin & { readonly reason: string })[];
  readonly warnings: readonly string[];
}

export function createReport(
  technology: Technology,
  multipliers: readonly ReportEntry[],
  warnings: readonly string[],
): Report {
  const { library, driver, load, wireCapacitance } = technology;
  return {
    version: REPORT_VERSION,
    creator: `mulsmith ${packageInfo().version}`,
    conditions: { library: library.name, driver: driver.name, loadFf: load, wireCapFf: wireCapacitance },
    multipliers,
    warnings,
  };
}

export function withRewrites(report: Report, rewrites: readonly Rewrite[], left: readonly Skipped[]): Report {
  const dividersLeft = left.map(({ origin, reason }) => ({ ...origin, reason }));
  return { ...report, ...(rewrites.length > 0 && { rewrites }), ...(left.length > 0 && { dividersLeft }) };
}

/** The report with the libraries that cells of these types come from, where there are several to choose from. */
export function withLibraries<Whole extends Report>(
  report: Whole,
  types: Iterable<string>,
  { library }: Technology,
): Whole {
  if (library.sources.length < 2) return report;
  return { ...report, conditions: { ...report.conditions, libraries: librariesOf(types, library) } };
}

export function formatReport(report: Report): string {
  return `${JSON.stringify(report, undefined, 2)}\n`;
}

/** Drops the noise of floating-point sums. */
export const rounded = (value: number): number => Number(value.toFixed(6));
