// Timing constraints as plain data. Times are in ns and capacitances in fF. A port is one bit, such as `a[3]`.

import { declaredIndex } from '../../design/module.js';
import { least } from '../../support/extremes.js';
import type { Technology } from '../liberty/library.js';

export interface Clock {
  readonly name: string;
  readonly period: number;
  /** When its edges come within the period. */
  readonly rise: number;
  readonly fall: number;
  /** Where it enters the design. Both are empty for a virtual clock. */
  readonly ports: readonly string[];
  readonly pins: readonly NamePattern[];
  /** Where the master of a generated clock is whichever reaches a pin. Until that is known, the fastest stands for it. */
  readonly generated?: { readonly source: readonly NamePattern[]; readonly recipe: ClockRecipe };
  /** Until it reaches the registers. Paths start at the late figure, and end at the early one. */
  readonly latency: EarlyLate;
  /** The part of that which lies before its source. */
  readonly sourceLatency: EarlyLate;
  /** Taken from every path that it captures. */
  readonly uncertainty: number;
  /** The slew at the clock pins of registers. */
  readonly transition: EarlyLate;
  readonly gatingSetup?: number;
}

/** How a generated clock follows its master: by a factor on the period, or by three of the master's edges from 0. */
export type ClockRecipe = { readonly inverted: boolean } & (
  | { readonly scale: number; readonly dutyCycle?: number }
  | { readonly edges: readonly { readonly edge: number; readonly shift: number }[] }
);

/** Stands for cells, pins or nets inside the design, which change as it is mapped. */
export interface NamePattern {
  readonly kind: 'cell' | 'pin' | 'net';
  /** As the file has it. Empty where it means all registers. */
  readonly text: string;
  /** For the cell, the pin's cell or the net. */
  readonly path: string;
  /** What `path` is matched against: the levels from the top down, the last level alone, or the whole name as one. */
  readonly reach: 'each level' | 'any level' | 'full name';
  readonly pin?: string | { readonly role: PinRole };
  /** For the name of the cell's type. */
  readonly type?: string;
}

/** Factors on the delays of late paths: through cells, from the drivers of ports, and on setup times. */
export interface Derates {
  readonly cell: number;
  readonly net: number;
  readonly check: number;
}

export const NO_DERATES: Derates = { cell: 1, net: 1, check: 1 };

export interface EarlyLate {
  readonly early: number;
  readonly late: number;
}

export type SignalEdge = 'rise' | 'fall';

/** The part of a path that lies outside the design. */
export interface PortDelay {
  readonly clock?: string;
  readonly fallingEdge: boolean;
  readonly delay: number;
  /** If it holds for one edge of the signal only. */
  readonly edge?: SignalEdge;
}

export interface PortConstraints {
  readonly inputDelays: readonly PortDelay[];
  readonly outputDelays: readonly PortDelay[];
  /** With the input whose arcs count, if one is named. */
  readonly driver?: { readonly cell: string; readonly pin: string; readonly from?: string };
  /** The slews at the driver's input, or without a driver, at the port itself. */
  readonly transition?: Readonly<Partial<Record<SignalEdge, number>>>;
  readonly load?: number;
  readonly maxTransition?: number;
  /** From case analysis. */
  readonly level?: boolean;
}

/** The starts or the ends of some paths, or places that they pass. */
export interface PathEnds {
  readonly ports: ReadonlySet<string>;
  readonly clocks: ReadonlySet<string>;
  readonly inside: readonly NamePattern[];
}

export type PinRole = 'clock' | 'data' | 'async' | 'output';

export type PathRule =
  | { readonly kind: 'false' }
  | { readonly kind: 'max-delay'; readonly delay: number; readonly ignoresLatency: boolean }
  | { readonly kind: 'multicycle'; readonly cycles: number; readonly of: 'launch' | 'capture' }
  | { readonly kind: 'uncertainty'; readonly uncertainty: number };

/** A rule for some paths. An end that is absent matches every path. */
export interface PathException {
  readonly rule: PathRule;
  readonly from?: PathEnds;
  /** One of each list, in this order. */
  readonly through?: readonly PathEnds[];
  readonly to?: PathEnds;
  /** It holds for only some of these paths, and which is not known. So it counts only where it is the tighter. */
  readonly partial?: boolean;
}

export interface Constraints {
  readonly clocks: readonly Clock[];
  readonly ports: ReadonlyMap<string, PortConstraints>;
  /** In the order in which they were given. */
  readonly exceptions: readonly PathException[];
  /** The ports that have no delay although others of their direction do. No clock times them. */
  readonly unconstrained?: Readonly<Record<'from' | 'to', ReadonlySet<string>>>;
  /** Case analysis on pins. The last one counts. */
  readonly levels?: readonly { readonly pin: NamePattern; readonly level: boolean }[];
  readonly derates?: Derates;
  /** Whether patterns match only the names that cells have, since the flow will not name registers after their wires. */
  readonly exactNames?: boolean;
  /** Every pattern that the file gives for a cell, a pin's cell or a net. */
  readonly named?: readonly string[];
  /** The setup time of the enable of a plain gate in a clock's way, unless the clock has its own. */
  readonly gatingSetup?: number;
  readonly maxFanout?: number;
  readonly maxTransition?: number;
  readonly maxCapacitance?: number;
}

export const NO_CONSTRAINTS: Constraints = { clocks: [], ports: new Map(), exceptions: [] };

/** The technology with the limits that the constraints put on every net. */
export function withDesignLimits(technology: Technology, constraints: Constraints): Technology {
  const { maxFanout = technology.maxFanout, maxTransition = technology.maxTransition } = constraints;
  return {
    ...technology,
    maxFanout,
    maxTransition,
    maxCapacitance: constraints.maxCapacitance ?? technology.maxCapacitance,
  };
}

export function idealClock(name: string, period: number): Clock {
  const none = { early: 0, late: 0 };
  const ideal = { latency: none, sourceLatency: none, uncertainty: 0, transition: none };
  return { name, period, rise: 0, fall: period / 2, ports: [], pins: [], ...ideal };
}

export const isVirtual = ({ ports, pins }: Pick<Clock, 'ports' | 'pins'>): boolean => ports.length + pins.length === 0;

/** Whether the constraints give paths a time to meet. */
export function limitsPaths({ clocks, exceptions }: Constraints): boolean {
  return clocks.length > 0 || exceptions.some(({ rule }) => rule.kind === 'max-delay');
}

/** Of several clocks the fastest, which most likely is that of the arithmetic. */
export const shortestPeriod = ({ clocks }: Constraints): number | undefined =>
  clocks.length > 0 ? least(clocks.map(({ period }) => period)) : undefined;

/** The names of a port's bits, least significant first. */
export function bitNames(bus: { name: string; bits: readonly unknown[]; offset: number; upto: boolean }): string[] {
  const { bits, offset } = bus;
  const name = bus.name.replace(/^\\/, '');
  // `splitnets` leaves a bit its offset, although its name says that already.
  if (bits.length === 1 && (offset === 0 || name.endsWith(`[${offset}]`))) return [name];
  return bits.map((_, bit) => `${name}[${declaredIndex(bus, bit)}]`);
}
