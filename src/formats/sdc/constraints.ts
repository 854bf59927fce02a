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
  readonly latency: number;
  /** Taken from every path that it captures. */
  readonly uncertainty: number;
  /** The slew at the clock pins of registers. */
  readonly transition: number;
}

/** The part of a path that lies outside the design. */
export interface PortDelay {
  readonly clock?: string;
  readonly fallingEdge: boolean;
  readonly delay: number;
}

export interface PortConstraints {
  readonly inputDelays: readonly PortDelay[];
  readonly outputDelays: readonly PortDelay[];
  readonly driver?: { readonly cell: string; readonly pin: string };
  readonly load?: number;
}

/** The starts or the ends of some paths. */
export interface PathEnds {
  readonly ports: ReadonlySet<string>;
  readonly clocks: ReadonlySet<string>;
  /** Patterns for the names of registers. */
  readonly registers: readonly string[];
}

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
}

export interface Constraints {
  readonly clocks: readonly Clock[];
  readonly ports: ReadonlyMap<string, PortConstraints>;
  /** In the order in which they were given. */
  readonly exceptions: readonly PathException[];
  /** Patterns for all the cells and nets that the file names, whatever for. */
  readonly named?: readonly string[];
  readonly maxFanout?: number;
  readonly maxTransition?: number;
}

export const NO_CONSTRAINTS: Constraints = { clocks: [], ports: new Map(), exceptions: [] };

export function idealClock(name: string, period: number): Clock {
  return { name, period, rise: 0, fall: period / 2, ports: [], pins: [], latency: 0, uncertainty: 0, transition: 0 };
}

/** Whether the constraints give paths a time to meet. */
export function limitsPaths({ clocks, exceptions }: Constraints): boolean {
  return clocks.length > 0 || exceptions.some(({ rule }) => rule.kind === 'max-delay');
}

/** The names of a port's bits, least significant first. */
export function bitNames(bus: { name: string; bits: readonly unknown[]; offset: number; upto: boolean }): string[] {
  const { bits, offset, upto } = bus;
  const name = bus.name.replace(/^\\/, '');
  // `splitnets` leaves a bit its offset, although its name says that already.
  if (bits.length === 1 && (offset === 0 || name.endsWith(`[${offset}]`))) return [name];
  return bits.map((_, bit) => `${name}[${offset + (upto ? bits.length - 1 - bit : bit)}]`);
}
