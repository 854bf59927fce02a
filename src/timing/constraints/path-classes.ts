// How long a path may take depends only on the class of its start and the class of its end.

import {
  type Clock,
  type Constraints,
  idealClock,
  isVirtual,
  type NamePattern,
  type PathEnds,
  type PathException,
  type PathRule,
} from '../../formats/sdc/constraints.js';
import type { Allowance, PathClass } from '../analysis/rules.js';

export type Side = 'from' | 'to';

/** A port, or a pattern that names a place. */
type Name = string | NamePattern;

export interface ClockEdge {
  /** Undefined for a port with no clock of its own, which takes that of the path's other end. */
  readonly clock?: Clock;
  readonly fallingEdge: boolean;
  /**
   * OpenSTA counts latency and uncertainty in other ways at a port with a clock, and for a clock that is used as data.
   * What is unconstrained is limited only by a maximum delay. So is an unclocked register, unless its path ends at an output.
   */
  readonly kind: 'register' | 'outside' | 'clock' | 'unconstrained' | 'unclocked';
}

export interface ClockedClass extends PathClass, ClockEdge {
  /** For each exception: how closely it names this end, and how many of its `through` lists have been passed. */
  readonly matches: readonly Match[];
  readonly passed: readonly number[];
}

enum Match {
  None,
  Unnamed,
  ByClock,
  ByName,
}

/** Stands in where there is no clock, so that the design still has a shortest period. */
const UNIT_CLOCK = idealClock('', 1);

/** Clock edges are compared in these steps of a ns. */
const TICKS = 1e6;

export class PathClasses {
  /** Of a register whose clock cannot be traced: the fastest that enters the design. */
  readonly defaultClock?: Clock;
  private readonly classes = new Map<string, ClockedClass>();
  private readonly byNames = new Map<string, ClockedClass>();
  private readonly allowances = new Map<ClockedClass, Map<ClockedClass, Allowance | undefined>>();

  constructor(readonly constraints: Constraints) {
    this.defaultClock = constraints.clocks.toSorted(
      (a, b) => Number(isVirtual(a)) - Number(isVirtual(b)) || a.period - b.period,
    )[0];
  }

  classOf(side: Side, names: readonly Name[], edge: ClockEdge): ClockedClass {
    const { clock, fallingEdge, kind } = edge;
    const key = `${side} ${kind} ${fallingEdge} ${clock?.name} ${names.length > 0 ? JSON.stringify(names) : ''}`;
    if (this.byNames.has(key)) return this.byNames.get(key)!;
    const matches = this.constraints.exceptions.map(({ [side]: ends }) => {
      if (!ends) return Match.Unnamed;
      if (isAmong(names, ends)) return Match.ByName;
      return clock && ends.clocks.has(clock.name) ? Match.ByClock : Match.None;
    });
    const found = this.shared(side, { ...edge, clockName: clock?.name, matches, passed: matches.map(() => 0) });
    return this.byNames.set(key, found).get(key)!;
  }

  /** The class of paths once they have passed a place of these names. */
  after(start: ClockedClass, names: readonly Name[]): ClockedClass {
    const passed = this.constraints.exceptions.map(({ through = [] }, index) => {
      const next = start.matches[index] === Match.None ? undefined : through[start.passed[index]];
      return start.passed[index] + Number(next !== undefined && isAmong(names, next));
    });
    const isSame = passed.every((count, index) => count === start.passed[index]);
    return isSame ? start : this.shared('from', { ...start, passed, origin: start.origin ?? start });
  }

  /** Undefined for a path that is false or unconstrained. */
  allowance(start: ClockedClass, end: ClockedClass): Allowance | undefined {
    const known = this.allowances.get(start) ?? this.allowances.set(start, new Map()).get(start)!;
    if (known.has(end)) return known.get(end);
    const all = this.exceptionsFor(start, end);
    const certain = all.filter(({ partial }) => !partial).map(({ rule }) => rule);
    const doubtful = all.filter(({ partial, rule }) => partial && rule.kind !== 'false');
    const readings = [certain, ...doubtful.map(({ rule }) => [rule, ...certain])];
    const [tightest] = readings
      .flatMap((rules) => this.under(rules, start, end) ?? [])
      .sort((a, b) => a.budget - b.budget);
    return known.set(end, tightest).get(end);
  }

  private shared(side: Side, fresh: ClockedClass): ClockedClass {
    const key = `${side} ${fresh.kind} ${fresh.fallingEdge} ${fresh.matches.join('')} ${fresh.passed} ${fresh.clockName}`;
    return this.classes.get(key) ?? this.classes.set(key, fresh).get(key)!;
  }

  /** Of each kind of rule, the first counts. */
  private under(rules: readonly PathRule[], start: ClockedClass, end: ClockedClass): Allowance | undefined {
    const rule = <Kind extends PathRule['kind']>(kind: Kind) =>
      rules.find((each): each is PathRule & { kind: Kind } => each.kind === kind);
    const maxDelay = rule('max-delay');
    const isFree = ({ kind }: ClockedClass): boolean =>
      kind === 'unconstrained' || (kind === 'unclocked' && end.kind !== 'outside');
    if (rule('false') || (!maxDelay && (isFree(start) || isFree(end)))) return undefined;
    const launch = start.clock ?? end.clock ?? this.defaultClock ?? UNIT_CLOCK;
    const capture = end.clock ?? launch;
    const uncertainty = rule('uncertainty')?.uncertainty ?? (maxDelay ? end.clock : capture)?.uncertainty ?? 0;
    const launched =
      start.kind === 'unclocked' ? 0 : (start.kind === 'clock' ? launch.sourceLatency : launch.latency).late;
    const high = capture.fall - capture.rise;
    const capturing = {
      clockName: capture.name || undefined,
      period: capture.period,
      openFor: end.fallingEdge ? high : capture.period - high,
      skew: launched - capture.latency.late,
    };
    if (maxDelay && launch !== UNIT_CLOCK) {
      const captured = end.kind === 'outside' ? 0 : (end.clock?.latency.early ?? 0) - uncertainty;
      const limit = maxDelay.delay + (maxDelay.ignoresLatency ? 0 : captured - (start.clock ? launched : 0));
      return { budget: limit, edges: 0, margin: limit, ...capturing };
    }
    const { cycles = 1, of = 'capture' } = rule('multicycle') ?? {};
    const extra = (cycles - 1) * (of === 'launch' ? launch : capture).period;
    const edges =
      closestEdges(launch, (start.kind === 'unclocked' ? end : start).fallingEdge, capture, end.fallingEdge) + extra;
    // One clock's source cannot be early and late at once.
    const isShared = launch === capture && start.kind === 'register' && end.kind === 'register';
    const shared = isShared ? launch.sourceLatency.late - launch.sourceLatency.early : 0;
    const margin = capture.latency.early - launched + shared - uncertainty;
    return {
      budget: launch === UNIT_CLOCK ? (maxDelay?.delay ?? Infinity) : edges + margin,
      edges,
      margin,
      ...capturing,
      // As in OpenSTA, the paths after a latch pay for the extra cycles of one that it lends time to.
      skew: capturing.skew + extra,
    };
  }

  /** The most specific first, and of equals the last that was given. */
  private exceptionsFor(start: ClockedClass, end: ClockedClass): PathException[] {
    const ranked: [number, PathException][] = [];
    this.constraints.exceptions.forEach((exception, index) => {
      const [from, to] = [start.matches[index], end.matches[index]];
      const through = exception.through?.length ?? 0;
      if (from === Match.None || to === Match.None || start.passed[index] < through) return;
      const bits = [
        from === Match.ByName,
        to === Match.ByName,
        through > 0,
        from === Match.ByClock,
        to === Match.ByClock,
      ];
      ranked.push([bits.reduce((rank, bit) => 2 * rank + Number(bit), 0), exception]);
    });
    return ranked
      .reverse()
      .sort(([a], [b]) => b - a)
      .map(([, exception]) => exception);
  }
}

const isAmong = (names: readonly Name[], { ports, inside }: PathEnds): boolean =>
  names.some((name) => (typeof name === 'string' ? ports.has(name) : inside.includes(name)));

/** The shortest time from a launching edge to the next capturing one. */
function closestEdges(launch: Clock, launchFalls: boolean, capture: Clock, captureFalls: boolean): number {
  const ticks = (time: number): number => Math.round(time * TICKS);
  let [step, rest] = [ticks(launch.period), ticks(capture.period)];
  // A remainder of a tick or two is the rounding of a period such as 10 / 3.
  while (rest > 8) [step, rest] = [rest, Math.min(step % rest, rest - (step % rest))];
  const offset = ticks(captureFalls ? capture.fall : capture.rise) - ticks(launchFalls ? launch.fall : launch.rise);
  return (((offset % step) + step) % step || step) / TICKS;
}
