// How long a path may take depends only on the class of its start and the class of its end.

import {
  type Clock,
  type Constraints,
  idealClock,
  type PathEnds,
  type PathException,
  type PathRule,
  type PinRole,
} from '../../formats/sdc/constraints.js';
import { matchesGlob } from '../../support/glob.js';

export interface PathClass {
  /** Undefined for a port with no clock of its own, which takes that of the path's other end. */
  readonly clock?: Clock;
  readonly fallingEdge: boolean;
  /** Of a port with a clock, whose latency and uncertainty OpenSTA counts in other ways than at a register. */
  readonly isOutside: boolean;
  /** Of a port that no clock times. Only a maximum delay limits its paths. */
  readonly unconstrained: boolean;
  /** For each exception, how closely it names this end. */
  readonly matches: readonly Match[];
}

enum Match {
  None,
  Unnamed,
  ByClock,
  ByName,
}

/** A port, or a register with the names that it goes by and the pin at which the path starts or ends. */
export type PathPoint = { readonly port: string } | RegisterPoint;

export interface RegisterPoint {
  readonly names: () => readonly string[];
  readonly role: PinRole;
  /** Before the register is mapped, all the names that such a pin has in the library. */
  readonly pins: readonly string[];
}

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
  /** The graph keeps the library's own delays, and every other time is divided by this. Results are multiplied back. */
  readonly derate: number;
  private readonly classes = new Map<string, PathClass>();

  constructor(readonly constraints: Constraints) {
    this.derate = constraints.derate ?? 1;
    const isVirtual = ({ ports, pins }: Clock): number => Number(ports.length + pins.length === 0);
    this.defaultClock = constraints.clocks.toSorted((a, b) => isVirtual(a) - isVirtual(b) || a.period - b.period)[0];
  }

  classOf(side: 'from' | 'to', point: PathPoint, clock: Clock | undefined, fallingEdge: boolean): PathClass {
    let names: readonly string[] | undefined;
    const isRegister = (pattern: string, { names: namesOf }: RegisterPoint): boolean =>
      pattern === '*' || namesRegister(pattern, (names ??= namesOf()));
    const isPin = ({ register, pin }: PathEnds['pins'][number], at: RegisterPoint): boolean =>
      (typeof pin === 'string' ? at.pins.some((name) => matchesGlob(pin, name)) : pin.role === at.role) &&
      isRegister(register, at);
    const isNamed = (ends: PathEnds): boolean =>
      'port' in point
        ? ends.ports.has(point.port)
        : ends.registers.some((pattern) => isRegister(pattern, point)) || ends.pins.some((pin) => isPin(pin, point));
    const matches = this.constraints.exceptions.map(({ [side]: ends }) => {
      if (!ends) return Match.Unnamed;
      if (isNamed(ends)) return Match.ByName;
      return clock && ends.clocks.has(clock.name) ? Match.ByClock : Match.None;
    });
    const unconstrained = 'port' in point && !!this.constraints.unconstrained?.[side].has(point.port);
    const isOutside = 'port' in point && clock !== undefined;
    const key = `${side} ${fallingEdge} ${isOutside} ${unconstrained} ${matches.join('')} ${clock?.name}`;
    if (!this.classes.has(key)) this.classes.set(key, { clock, fallingEdge, isOutside, unconstrained, matches });
    return this.classes.get(key)!;
  }

  /** The time from the launching edge by which a path must end. Undefined if it is false, infinite if it is free. */
  budget(start: PathClass, end: PathClass): number | undefined {
    return this.allowance(start, end)?.budget;
  }

  /** Undefined for a path that is false or unconstrained. */
  allowance(start: PathClass, end: PathClass): Allowance | undefined {
    const all = this.exceptionsFor(start, end);
    const certain = all.filter(({ partial }) => !partial).map(({ rule }) => rule);
    const readings = [
      certain,
      ...all.filter(({ partial, rule }) => partial && rule.kind !== 'false').map(({ rule }) => [rule, ...certain]),
    ];
    const [tightest] = readings
      .flatMap((rules) => this.under(rules, start, end) ?? [])
      .sort((a, b) => a.budget - b.budget);
    const { derate } = this;
    return (
      tightest && {
        ...tightest,
        budget: tightest.budget / derate,
        edges: tightest.edges / derate,
        margin: tightest.margin / derate,
      }
    );
  }

  /** Of each kind of rule, the first counts. */
  private under(rules: readonly PathRule[], start: PathClass, end: PathClass): Allowance | undefined {
    const rule = <Kind extends PathRule['kind']>(kind: Kind) =>
      rules.find((each): each is PathRule & { kind: Kind } => each.kind === kind);
    const maxDelay = rule('max-delay');
    if (rule('false') || (!maxDelay && (start.unconstrained || end.unconstrained))) return undefined;
    const launch = start.clock ?? end.clock ?? this.defaultClock ?? UNIT_CLOCK;
    const capture = end.clock ?? launch;
    const uncertainty = rule('uncertainty')?.uncertainty ?? (maxDelay ? end.clock : capture)?.uncertainty ?? 0;
    if (maxDelay && launch !== UNIT_CLOCK) {
      const captured = end.isOutside ? 0 : (end.clock?.latency.early ?? 0) - uncertainty;
      const skew = captured - (start.clock?.latency.late ?? 0);
      const limit = maxDelay.delay + (maxDelay.ignoresLatency ? 0 : skew);
      return { budget: limit, edges: 0, margin: limit, capture };
    }
    const { cycles = 1, of = 'capture' } = rule('multicycle') ?? {};
    const extra = (cycles - 1) * (of === 'launch' ? launch : capture).period;
    const edges = closestEdges(launch, start.fallingEdge, capture, end.fallingEdge) + extra;
    // One clock's source cannot be early and late at once.
    const isShared = launch === capture && !start.isOutside && !end.isOutside;
    const shared = isShared ? launch.sourceLatency.late - launch.sourceLatency.early : 0;
    const margin = capture.latency.early - launch.latency.late + shared - uncertainty;
    return { budget: launch === UNIT_CLOCK ? (maxDelay?.delay ?? Infinity) : edges + margin, edges, margin, capture };
  }

  /** The most specific first, and of equals the last that was given. */
  private exceptionsFor(start: PathClass, end: PathClass): PathException[] {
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
      .map(([, exception]) => exception);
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
