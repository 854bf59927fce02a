// Timing constraints as plain data. Times are in ns and capacitances in fF. A port is one bit, such as `a[3]`.

export interface Clock {
  readonly name: string;
  readonly period: number;
  /** When its edges come within the period. */
  readonly rise: number;
  readonly fall: number;
  /** Where it enters the design. Both are empty for a virtual clock. */
  readonly ports: readonly string[];
  readonly pins: readonly string[];
  /** Until it reaches the registers. Paths start at the late figure, and end at the early one. */
  readonly latency: EarlyLate;
  /** The part of that which lies before its source. */
  readonly sourceLatency: EarlyLate;
  /** Taken from every path that it captures. */
  readonly uncertainty: number;
  /** The slew at the clock pins of registers. */
  readonly transition: EarlyLate;
}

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
  /** From case analysis. */
  readonly level?: boolean;
}

/** The starts or the ends of some paths. */
export interface PathEnds {
  readonly ports: ReadonlySet<string>;
  readonly clocks: ReadonlySet<string>;
  /** Patterns for the names of registers. */
  readonly registers: readonly string[];
  /** Patterns for registers and some of their pins. */
  readonly pins: readonly { readonly register: string; readonly pin: string | { readonly role: PinRole } }[];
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
  /** The factor on the delays of late paths. */
  readonly derate?: number;
  /** Every pattern that the file gives for a cell, a pin's cell or a net. */
  readonly named?: readonly string[];
  readonly maxFanout?: number;
  readonly maxTransition?: number;
}

export const NO_CONSTRAINTS: Constraints = { clocks: [], ports: new Map(), exceptions: [] };

export function idealClock(name: string, period: number): Clock {
  const none = { early: 0, late: 0 };
  const ideal = { latency: none, sourceLatency: none, uncertainty: 0, transition: none };
  return { name, period, rise: 0, fall: period / 2, ports: [], pins: [], ...ideal };
}

/** Whether the constraints give paths a time to meet. */
export function limitsPaths({ clocks, exceptions }: Constraints): boolean {
  return clocks.length > 0 || exceptions.some(({ rule }) => rule.kind === 'max-delay');
}

/** Of several clocks the fastest, which most likely is that of the arithmetic. */
export const shortestPeriod = ({ clocks }: Constraints): number | undefined =>
  clocks.length > 0 ? clocks.reduce((least, { period }) => Math.min(least, period), Infinity) : undefined;

/** The names of a port's bits, least significant first. */
export function bitNames(bus: { name: string; bits: readonly unknown[]; offset: number; upto: boolean }): string[] {
  const { bits, offset, upto } = bus;
  const name = bus.name.replace(/^\\/, '');
  // `splitnets` leaves a bit its offset, although its name says that already.
  if (bits.length === 1 && (offset === 0 || name.endsWith(`[${offset}]`))) return [name];
  return bits.map((_, bit) => `${name}[${offset + (upto ? bits.length - 1 - bit : bit)}]`);
}
