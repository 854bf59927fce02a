// How long a path may take depends only on the class of its start and the class of its end.

import {
  type Clock,
  type Constraints,
  idealClock,
  type PathEnds,
  type PathException,
  type PathRule,
} from '../../formats/sdc/constraints.js';
import { matchesGlob } from '../../support/glob.js';

export interface PathClass {
  /** Undefined for a port with no clock of its own, which takes that of the path's other end. */
  readonly clock?: Clock;
  readonly fallingEdge: boolean;
  /** For each exception, how closely it names this end. */
  readonly matches: readonly Match[];
}

enum Match {
  None,
  Unnamed,
  ByClock,
  ByName,
}

/** A port, or a register with the names that it goes by. */
export type PathPoint = { readonly port: string } | { readonly names: () => readonly string[] };

/** How long the paths from one class to another may take. */
export interface Allowance {
  /** Infinite where nothing limits them. */
  readonly budget: number;
  /** If all periods were s times as long, they could take `s * edges + margin`. */
  readonly edges: number;
  readonly margin: number;
  readonly capture: Clock;
}

/** Stands in where there is no clock, so that the design still has a shortest period. */
const UNIT_CLOCK = idealClock('', 1);

/** Clock edges are compared in these steps of a ns. */
const TICKS = 1e6;

export class PathClasses {
  /** Of a register whose clock cannot be traced: the fastest that enters the design. */
  readonly defaultClock?: Clock;
  private readonly classes = new Map<string, PathClass>();

  constructor(readonly constraints: Constraints) {
    const isVirtual = ({ ports, pins }: Clock): number => Number(ports.length + pins.length === 0);
    this.defaultClock = constraints.clocks.toSorted((a, b) => isVirtual(a) - isVirtual(b) || a.period - b.period)[0];
  }

  classOf(side: 'from' | 'to', point: PathPoint, clock: Clock | undefined, fallingEdge: boolean): PathClass {
    let names: readonly string[] | undefined;
    const isNamed = (ends: PathEnds): boolean =>
      'port' in point
        ? ends.ports.has(point.port)
        : ends.registers.some((pattern) => pattern === '*' || namesRegister(pattern, (names ??= point.names())));
    const matches = this.constraints.exceptions.map(({ [side]: ends }) => {
      if (!ends) return Match.Unnamed;
      if (isNamed(ends)) return Match.ByName;
      return clock && ends.clocks.has(clock.name) ? Match.ByClock : Match.None;
    });
    const key = `${side} ${fallingEdge} ${matches.join('')} ${clock?.name}`;
    if (!this.classes.has(key)) this.classes.set(key, { clock, fallingEdge, matches });
    return this.classes.get(key)!;
  }

  /** The time from the launching edge by which a path must end. Undefined if it is false, infinite if it is free. */
  budget(start: PathClass, end: PathClass): number | undefined {
    return this.allowance(start, end)?.budget;
  }

  /** Undefined for a false path. */
  allowance(start: PathClass, end: PathClass): Allowance | undefined {
    const rules = this.rulesFor(start, end);
    const rule = <Kind extends PathRule['kind']>(kind: Kind) =>
      rules.find((each): each is PathRule & { kind: Kind } => each.kind === kind);
    if (rule('false')) return undefined;
    const launch = start.clock ?? end.clock ?? this.defaultClock ?? UNIT_CLOCK;
    const capture = end.clock ?? launch;
    const skew = capture.latency - launch.latency;
    const uncertainty = rule('uncertainty')?.uncertainty ?? end.clock?.uncertainty ?? 0;
    const maxDelay = rule('max-delay');
    const limit = maxDelay && maxDelay.delay + (maxDelay.ignoresLatency ? 0 : skew) - uncertainty;
    if (limit !== undefined && launch !== UNIT_CLOCK) return { budget: limit, edges: 0, margin: limit, capture };
    const { cycles = 1, of = 'capture' } = rule('multicycle') ?? {};
    const extra = (cycles - 1) * (of === 'launch' ? launch : capture).period;
    const edges = closestEdges(launch, start.fallingEdge, capture, end.fallingEdge) + extra;
    const margin = skew - uncertainty;
    return { budget: launch === UNIT_CLOCK ? (limit ?? Infinity) : edges + margin, edges, margin, capture };
  }

  /** The most specific first, and of equals the last that was given. */
  private rulesFor(start: PathClass, end: PathClass): PathRule[] {
    const ranked: [number, PathException][] = [];
    this.constraints.exceptions.forEach((exception, index) => {
      const [from, to] = [start.matches[index], end.matches[index]];
      if (from === Match.None || to === Match.None) return;
      const bits = [from === Match.ByName, to === Match.ByName, from === Match.ByClock, to === Match.ByClock];
      ranked.push([bits.reduce((rank, bit) => 2 * rank + Number(bit), 0), exception]);
    });
    return ranked
      .reverse()
      .sort(([a], [b]) => b - a)
      .map(([, { rule }]) => rule);
  }
}

/** The shortest time from a launching edge to the next capturing one. */
function closestEdges(launch: Clock, launchFalls: boolean, capture: Clock, captureFalls: boolean): number {
  const ticks = (time: number): number => Math.round(time * TICKS);
  let [step, rest] = [ticks(launch.period), ticks(capture.period)];
  // A remainder of a tick or two is the rounding of a period such as 10 / 3.
  while (rest > 8) [step, rest] = [rest, Math.min(step % rest, rest - (step % rest))];
  const offset = ticks(captureFalls ? capture.fall : capture.rise) - ticks(launchFalls ? launch.fall : launch.rise);
  return (((offset % step) + step) % step || step) / TICKS;
}

/** Flows differ in how they join the levels of a name, and Yosys-based ones append the register's type. */
export function namesRegister(pattern: string, names: readonly string[]): boolean {
  const plain = (name: string): string => name.replaceAll('.', '/').replaceAll('\\', '');
  const wanted = plain(pattern).replace(/\$_\w*\*?$/, '');
  return names.some((name) => matchesGlob(wanted, plain(name)));
}
