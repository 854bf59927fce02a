// What the constraints say of each place in a design at which paths start, pass or end.

import {
  type Clock,
  type Constraints,
  isVirtual,
  type NamePattern,
  type PortDelay,
} from '../../formats/sdc/constraints.js';
import { generatedWaveform } from '../../formats/sdc/generated-clock.js';
import { leastBy } from '../../support/extremes.js';
import { Constants } from '../analysis/constants.js';
import type { Allowance, EndTerminal, PathClass, PathRules, Terminal } from '../analysis/rules.js';
import { EDGES, FALL, RISE } from '../delay-calculation.js';
import type { FlatDesign } from '../design/flat-design.js';
import { type Arc, type Check, NONE } from '../graph/cell-model.js';
import type { GraphPin, TimingGraph, TimingNode } from '../graph/graph.js';
import { ClockNetwork, type ClockSense } from './clock-network.js';
import { type ClockedClass, PathClasses, type Side } from './path-classes.js';

const NO_DELAY: PortDelay = { fallingEdge: false, delay: 0 };
const DEFAULT_CLOCK: readonly ClockSense[] = [{ inverted: false }];
const NOTHING: readonly never[] = [];

export class DesignRules implements PathRules {
  readonly constants: Constants;
  network!: ClockNetwork;
  private classes!: PathClasses;
  private sources = new Map<TimingNode, Clock[]>();
  private readonly graph: TimingGraph;
  private revision?: number;
  /** By pin: the patterns that name it as the start or the end of paths. */
  private readonly named: Record<Side, Map<GraphPin, NamePattern[]>> = { from: new Map(), to: new Map() };
  /** By clock and edge: the class of the registers that no pattern names, which are nearly all. */
  private readonly unnamed: Record<Side, WeakMap<ClockSense, PathClass[]>> = { from: new WeakMap(), to: new WeakMap() };

  constructor(
    private readonly flat: FlatDesign,
    private readonly constraints: Constraints,
  ) {
    this.graph = flat.graph;
    this.constants = new Constants(flat.graph);
  }

  get warnings(): string[] {
    const { senses, unreached } = this.network;
    if (unreached.length === 0 || this.constraints.clocks.every(isVirtual)) return [];
    const untimed = unreached.find((node) => senses.get(node)![0].isUntimed);
    const name = this.flat.wireNameAt(untimed ?? unreached[0]);
    const outcome =
      untimed === undefined ? 'they are timed on the fastest clock' : 'as in OpenSTA, the paths to them are not timed';
    return [`no clock of the SDC file reaches ${name ? `the registers on ${name}` : 'some registers'}: ${outcome}.`];
  }

  update(): void {
    if (this.network && this.revision === this.graph.revision) return;
    const { ports, levels = [], clocks } = this.constraints;
    const forced = [...this.flat.marks].flatMap(([node, marks]) =>
      marks.flatMap((mark) => {
        const level =
          typeof mark === 'string' ? ports.get(mark)?.level : levels.findLast(({ pin }) => pin === mark)?.level;
        return level === undefined ? [] : [[node, level] as const];
      }),
    );
    this.constants.update(new Map(forced));
    this.classes ??= new PathClasses({
      ...this.constraints,
      clocks: clocks.some(({ generated }) => generated) ? this.withMasters(clocks) : clocks,
    });
    const earlier = this.network;
    this.network = this.networkOf(this.classes.constraints.clocks);
    if (earlier) this.network.touchDifferences(earlier);
    this.revision = this.graph.revision;
  }

  startsAt(pin: GraphPin, { from, fallingEdge }: Pick<Arc, 'from' | 'fallingEdge'>): readonly Terminal[] {
    const port = this.flat.portAt(pin);
    if (port !== undefined)
      return [...this.atPort('from', port, pin), ...this.clockEdgesAt(this.graph.nodeOf(pin), port)];
    const named = this.namedAt('from', pin, from === NONE ? pin : this.graph.beside(pin, from));
    return this.sensesAt(pin, from).map((sense) => ({
      pathClass: this.atRegister('from', named, sense, fallingEdge),
      time: 0,
    }));
  }

  clockSlewAt(pin: GraphPin): number {
    const senses = this.network.senses.get(this.graph.nodeOf(pin)) ?? NOTHING;
    return senses.reduce(
      (slew, { clock = this.classes.defaultClock }) => Math.max(slew, clock?.transition.late ?? 0),
      0,
    );
  }

  clockStartsAt(node: TimingNode): readonly Terminal[] | undefined {
    if (!this.sources.has(node)) return undefined;
    const driver = this.graph.driverOf(node);
    return driver !== NONE && this.flat.portAt(driver) !== undefined ? undefined : this.clockEdgesAt(node);
  }

  endsAt(pin: GraphPin, checks: readonly Check[]): readonly EndTerminal[] {
    const gating = this.network.gatingChecks.size > 0 ? this.network.gatingChecks.get(pin) : undefined;
    if (checks.length === 0 && !gating) return NOTHING;
    const port = this.flat.portAt(pin);
    if (port !== undefined) return this.atPort('to', port, pin).map((terminal) => ({ ...terminal, clockSlew: 0 }));

    const [named, ends] = [this.namedAt('to', pin, pin), [] as EndTerminal[]];
    const add = (senses: readonly ClockSense[], fallingEdge: boolean, check?: Check): void => {
      const clockSlew = Math.min(
        ...senses.map(({ clock = this.classes.defaultClock }) => clock?.transition.early ?? 0),
      );
      for (const sense of senses) {
        if (check?.kind === 'non-sequential' && !sense.clock) continue;
        const time = check ? 0 : (sense.clock?.gatingSetup ?? this.constraints.gatingSetup ?? 0);
        ends.push({ pathClass: this.atRegister('to', named, sense, fallingEdge), time, check, clockSlew });
      }
    };
    for (const check of checks) add(this.sensesAt(pin, check.clock), check.fallingEdge, check);
    for (const { clockNode, fallingEdge } of gating ?? NOTHING) add(this.network.senses.get(clockNode)!, fallingEdge);
    return ends;
  }

  classAt(node: TimingNode, pathClass: PathClass): PathClass {
    const marks = this.flat.marks.size > 0 ? this.flat.marks.get(node) : undefined;
    return marks ? this.classes.after(pathClass as ClockedClass, marks) : pathClass;
  }

  allowance(start: PathClass, end: PathClass): Allowance | undefined {
    return this.classes.allowance(start as ClockedClass, end as ClockedClass);
  }

  private networkOf(clocks: readonly Clock[]): ClockNetwork {
    const defined = [...this.flat.marks].map(([node, marks]) => {
      const isHere = ({ ports, pins }: Clock): boolean =>
        marks.some((mark) => (typeof mark === 'string' ? ports.includes(mark) : pins.includes(mark)));
      return [node, clocks.filter(isHere)] as const;
    });
    this.sources = new Map(defined.filter(([, here]) => here.length > 0));
    return new ClockNetwork(this.graph, this.constants, this.sources);
  }

  /** Only the design tells which clock is at the pin that a generated clock names as its source. */
  private withMasters(clocks: readonly Clock[]): Clock[] {
    const { senses } = this.networkOf(clocks);
    const settled = new Map(clocks.map((clock) => [clock.name, clock]));
    for (const { name, generated } of clocks) {
      const nodes = [...this.flat.marks].filter(([, marks]) => generated?.source.some((pin) => marks.includes(pin)));
      const found = nodes
        .flatMap(([node]) => senses.get(node) ?? [])
        .flatMap(({ clock }) => (clock && clock.name !== name ? settled.get(clock.name)! : []));
      const master = leastBy(found, ({ period }) => period);
      if (master) settled.set(name, { ...settled.get(name)!, ...generatedWaveform(generated!.recipe, master) });
    }
    return [...settled.values()];
  }

  /** A black box has no clock pin. */
  private sensesAt(pin: GraphPin, clockSlot: number): readonly ClockSense[] {
    if (clockSlot === NONE) return DEFAULT_CLOCK;
    return this.network.senses.get(this.graph.nodeOf(this.graph.beside(pin, clockSlot))) ?? NOTHING;
  }

  private atRegister(side: Side, named: readonly NamePattern[], sense: ClockSense, fallingEdge: boolean): PathClass {
    if (named.length > 0) return this.classOfRegister(side, named, sense, fallingEdge);
    const known = this.unnamed[side].get(sense) ?? this.unnamed[side].set(sense, []).get(sense)!;
    return (known[Number(fallingEdge)] ??= this.classOfRegister(side, named, sense, fallingEdge));
  }

  private classOfRegister(
    side: Side,
    named: readonly NamePattern[],
    sense: ClockSense,
    fallingEdge: boolean,
  ): PathClass {
    const { clock = this.classes.defaultClock, inverted, isUntimed } = sense;
    const launcher = { clock: isUntimed ? undefined : clock, fallingEdge: fallingEdge !== inverted };
    return this.classes.classOf(side, named, { ...launcher, kind: isUntimed ? 'unclocked' : 'register' });
  }

  private atPort(side: Side, port: string, pin: GraphPin): Terminal[] {
    const { clocks, ports, unconstrained } = this.classes.constraints;
    const given = ports.get(port)?.[side === 'from' ? 'inputDelays' : 'outputDelays'] ?? NOTHING;
    const isClock = side === 'from' && this.sources.has(this.graph.nodeOf(pin));
    return (given.length > 0 || isClock ? given : [NO_DELAY]).map(({ clock: name, fallingEdge, delay, edge }) => {
      const clock = clocks.find((each) => each.name === name);
      const kind = unconstrained?.[side].has(port) ? 'unconstrained' : clock ? 'outside' : 'register';
      return {
        pathClass: this.classes.classOf(side, [port], { clock, fallingEdge, kind }),
        time: delay,
        edge: edge && EDGES.indexOf(edge),
      };
    });
  }

  /** A clock may be used as data too. */
  private clockEdgesAt(node: TimingNode, port?: string): Terminal[] {
    const marks = port === undefined ? this.flat.marks.get(node)! : [port];
    return (this.sources.get(node) ?? NOTHING).flatMap((clock) =>
      [RISE, FALL].map((edge) => ({
        pathClass: this.classes.classOf('from', marks, { clock, fallingEdge: edge === FALL, kind: 'clock' }),
        time: 0,
        edge,
      })),
    );
  }

  /** The arguments are those of `FlatDesign.patternsAt`. */
  private namedAt(side: Side, pin: GraphPin, namedPin: GraphPin): readonly NamePattern[] {
    if (this.flat.names.ofEnds.length === 0) return NOTHING;
    const known = this.named[side];
    return known.get(pin) ?? known.set(pin, this.flat.patternsAt(pin, namedPin)).get(pin)!;
  }
}
