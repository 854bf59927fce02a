// The latest arrival at every node, for each class of path that reaches it, counted from the edge that launches it.

import { lookup } from '../../formats/liberty/lookup.js';
import { causeOf, edgeOf, EDGES, FALL, RISE, TRANSITION_COUNT, transitionOf } from '../delay-calculation.js';
import { type Arc, NONE } from '../graph/cell-model.js';
import { withRoom } from '../graph/columns.js';
import type { GraphPin, TimingGraph, TimingNode } from '../graph/graph.js';
import type { Delays } from './delays.js';
import type { Allowance, EndTerminal, PathClass, PathRules } from './rules.js';

/** One class of paths at one node. A node's entries are numbered in a row. */
export type Entry = number;

/** The latest path of one class and one edge to one end. */
export interface PathEnd {
  readonly pin: GraphPin;
  readonly entry: Entry;
  readonly edge: number;
  readonly terminal: EndTerminal;
  readonly allowance: Allowance;
  readonly arrival: number;
  /** The time that it needs after its arrival: the setup time, or an output delay. */
  readonly tail: number;
}

/** A node on a path, with the output pin and the arc by which the path gets there. */
export interface PathPoint {
  readonly node: TimingNode;
  readonly edge: number;
  readonly arrival: number;
  /** `NONE` where a clock is defined. */
  readonly pin: GraphPin;
  readonly arc?: Arc;
}

/** A path comes to a node. `before` is its entry at the start of the arc, or `NONE` if it starts here. */
type Visitor = (
  pathClass: PathClass,
  transition: number,
  time: number,
  pin: GraphPin,
  arc: Arc | undefined,
  before: Entry,
) => void;

const NO_ENDS: readonly PathEnd[] = [];

export class Arrivals {
  entryCount = 0;
  /** No path arrives later, and none did before the last edits. False ones count. */
  latestOfAll = 0;
  // By node.
  private firsts = new Int32Array(0);
  private counts = new Int32Array(0);
  // By entry, and the times by edge too. A path through a bidirectional pin is kept apart from the others.
  private readonly classes: PathClass[] = [];
  private viaPins = new Int32Array(0);
  private times = new Float64Array(0);
  /** While a node is worked out, its new entries are collected behind all others. */
  private collected = 0;
  private collecting: TimingNode = NONE;

  /** What latches lend depends on `scale`, the factor on all periods. */
  constructor(
    private readonly graph: TimingGraph,
    private readonly rules: PathRules,
    private readonly delays: Delays,
    readonly scale = 1,
  ) {}

  first(node: TimingNode): Entry {
    return this.firsts[node];
  }

  /** Just past the node's last entry. */
  end(node: TimingNode): Entry {
    return this.firsts[node] + this.counts[node];
  }

  entriesAt(node: TimingNode): Entry[] {
    return Array.from({ length: this.counts[node] }, (_, index) => this.firsts[node] + index);
  }

  classOf(entry: Entry): PathClass {
    return this.classes[entry];
  }

  time(entry: Entry, edge: number): number {
    return this.times[2 * entry + edge];
  }

  latest(node: TimingNode, edge: number): number {
    let latest = -Infinity;
    for (let entry = this.first(node); entry < this.end(node); entry++)
      latest = Math.max(latest, this.time(entry, edge));
    return latest;
  }

  reaches(entry: Entry, pin: GraphPin): boolean {
    return this.viaPins[entry] !== pin;
  }

  /** The entry that a path of a class has once it has come through an output pin. `NONE` if it gets no further. */
  after(pathClass: PathClass, pin: GraphPin): Entry {
    const node = this.graph.nodeOf(pin);
    return this.find(this.first(node), this.end(node), this.rules.classAt(node, pathClass), this.viaOf(pin));
  }

  prepare(): void {
    this.firsts = withRoom(this.firsts, this.graph.nodeCount);
    this.counts = withRoom(this.counts, this.graph.nodeCount);
  }

  /** Says whether anything has changed. */
  update(node: TimingNode): boolean {
    this.collecting = node;
    this.collected = 0;
    this.forEachPathTo(node, this.collect);
    const { classes, viaPins, times, collected: count, entryCount: fresh } = this;
    const first = this.firsts[node];
    const before = this.counts[node];
    this.counts[node] = count;
    if (count > before) {
      this.firsts[node] = fresh;
      this.entryCount += count;
      return true;
    }
    let hasChanged = count !== before;
    for (let to = first, from = fresh; to < first + count; to++, from++) {
      hasChanged ||= classes[to] !== classes[from] || viaPins[to] !== viaPins[from];
      hasChanged ||= times[2 * to] !== times[2 * from] || times[2 * to + 1] !== times[2 * from + 1];
      classes[to] = classes[from];
      viaPins[to] = viaPins[from];
      times[2 * to + RISE] = times[2 * from + RISE];
      times[2 * to + FALL] = times[2 * from + FALL];
    }
    return hasChanged;
  }

  /** The paths that end at a pin and are not false. */
  endsAt(pin: GraphPin): readonly PathEnd[] {
    const terminals = this.rules.endsAt(pin, this.delays.pinModel(pin).checks);
    if (terminals.length === 0) return NO_ENDS;
    const ends: PathEnd[] = [];
    const node = this.graph.nodeOf(pin);
    for (const terminal of terminals) {
      for (let edge = RISE; edge <= FALL; edge++) {
        const needed = (terminal.edge ?? edge) === edge ? this.timeNeeded(pin, terminal, edge) : -Infinity;
        for (let entry = this.first(node); needed > -Infinity && entry < this.end(node); entry++) {
          const arrival = this.time(entry, edge);
          const allowance =
            arrival > -Infinity &&
            this.reaches(entry, pin) &&
            this.rules.allowance(this.classes[entry], terminal.pathClass);
          if (!allowance) continue;
          const tail = terminal.check?.kind === 'latch' ? this.tailAtLatch(arrival, needed, allowance) : needed;
          ends.push({ pin, entry, edge, terminal, allowance, arrival, tail });
        }
      }
    }
    return ends;
  }

  /** From its start, or from the last latch that it has passed while that was open. */
  pathTo(end: Pick<PathEnd, 'pin' | 'entry' | 'edge'>): PathPoint[] {
    const points: PathPoint[] = [];
    for (let [node, entry, edge] = [this.graph.nodeOf(end.pin), end.entry, end.edge]; entry !== NONE;) {
      const here = { node, edge, arrival: this.time(entry, edge) };
      let cause = { pin: NONE, arc: undefined as Arc | undefined, before: NONE, transition: 0, time: -Infinity };
      this.forEachPathTo(node, (pathClass, transition, time, pin, arc, before) => {
        const isOwn =
          this.rules.classAt(node, pathClass) === this.classes[entry] && this.viaOf(pin) === this.viaPins[entry];
        if (isOwn && edgeOf(transition) === edge && time > cause.time) cause = { pin, arc, before, transition, time };
      });
      const { pin, arc, before, transition } = cause;
      points.push({ ...here, pin, arc });
      [entry, edge] = [arc?.role === 'latch' ? NONE : before, causeOf(transition)];
      if (entry !== NONE) node = this.graph.nodeOf(this.graph.beside(pin, arc!.from));
    }
    return points.reverse();
  }

  private forEachPathTo(node: TimingNode, visit: Visitor): void {
    const { graph, delays, rules } = this;
    const clockStarts = rules.clockStartsAt(node);
    if (clockStarts)
      return clockStarts.forEach(({ pathClass, edge, time }) =>
        visit(pathClass, transitionOf(RISE, edge!), time, NONE, undefined, NONE),
      );
    for (let pin = graph.firstPin(node); pin !== NONE && delays.pinModel(pin).isOutput; pin = graph.nextPin(pin)) {
      for (const arc of delays.pinModel(pin).arcs) {
        if (arc.transitions === 0) continue;
        if (arc.role === 'launch') this.launch(pin, arc, visit);
        else if (arc.opening) this.passLatch(pin, arc, visit);
        else this.pass(pin, arc, visit);
      }
    }
  }

  private launch(pin: GraphPin, arc: Arc, visit: Visitor): void {
    for (const { pathClass, time, edge } of this.rules.startsAt(pin, arc)) {
      for (let transition = 0; transition < TRANSITION_COUNT; transition++) {
        const arrival = time + this.delays.delay(pin, arc, transition);
        if (edge === undefined || edge === edgeOf(transition)) visit(pathClass, transition, arrival, pin, arc, NONE);
      }
    }
  }

  private pass(pin: GraphPin, arc: Arc, visit: Visitor): void {
    const from = this.graph.beside(pin, arc.from);
    const node = this.graph.nodeOf(from);
    for (let transition = 0; transition < TRANSITION_COUNT; transition++) {
      const delay = this.delays.delay(pin, arc, transition);
      for (let entry = this.first(node); delay > -Infinity && entry < this.end(node); entry++) {
        if (this.reaches(entry, from))
          visit(this.classes[entry], transition, this.time(entry, causeOf(transition)) + delay, pin, arc, entry);
      }
    }
  }

  /** As in OpenSTA, a path that finds its latch open goes on as one that the opening edge has launched. */
  private passLatch(pin: GraphPin, arc: Arc, visit: Visitor): void {
    const starts = this.rules.startsAt(pin, arc.opening!);
    for (const { edge: cause, terminal, allowance, arrival, tail } of this.endsAt(this.graph.beside(pin, arc.from))) {
      const { edges, margin, openFor, skew } = allowance;
      const opening = this.scale * (edges - openFor);
      if (terminal.check?.kind !== 'latch' || edges === 0 || arrival <= opening + margin) continue;
      const borrowed = Math.min(arrival, this.scale * edges + margin - tail) - opening + skew;
      for (const { pathClass } of starts.filter(
        (start) => start.pathClass.clockName === terminal.pathClass.clockName,
      )) {
        for (const transition of [transitionOf(cause, RISE), transitionOf(cause, FALL)]) {
          visit(pathClass, transition, borrowed + this.delays.delay(pin, arc, transition), pin, arc, NONE);
        }
      }
    }
  }

  /** A path ends when its latch opens, unless it is later: then it borrows what it needs, up to the closing edge. */
  private tailAtLatch(arrival: number, setup: number, { edges, margin, openFor }: Allowance): number {
    const [closing, width] = [this.scale * edges + margin, this.scale * openFor];
    // A maximum delay counts up to the opening edge.
    const opening = edges === 0 ? closing : closing - width;
    return closing - (arrival <= opening ? opening : Math.min(arrival, opening + width - setup));
  }

  /** Minus infinity for an edge that is not checked. */
  private timeNeeded(pin: GraphPin, { check, time, clockSlew }: EndTerminal, edge: number): number {
    const { delays, graph } = this;
    if (!check) return time;
    let setup = check.setups.length > 0 ? -Infinity : 0;
    for (const { [EDGES[edge]]: table } of check.setups) {
      if (table) setup = Math.max(setup, lookup(table, delays.slewAt(pin, edge), clockSlew));
    }
    const buffers = delays.pinModel(pin).reads === 'unmapped' ? delays.fanoutDelay(graph.nodeOf(pin)) : 0;
    return time + setup * delays.derates.check + (check.delay + buffers) * delays.derates.cell;
  }

  private readonly collect: Visitor = (given, transition, time, pin) => {
    if (time === -Infinity) return;
    const pathClass = this.rules.classAt(this.collecting, given);
    const via = this.viaOf(pin);
    let entry = this.find(this.entryCount, this.entryCount + this.collected, pathClass, via);
    if (entry === NONE) {
      entry = this.entryCount + this.collected++;
      this.viaPins = withRoom(this.viaPins, entry + 1);
      this.times = withRoom(this.times, 2 * entry + 2);
      this.classes[entry] = pathClass;
      this.viaPins[entry] = via;
      this.times[2 * entry + RISE] = this.times[2 * entry + FALL] = -Infinity;
    }
    const at = 2 * entry + edgeOf(transition);
    if (time > this.times[at]) this.times[at] = time;
    if (time > this.latestOfAll) this.latestOfAll = time;
  };

  private viaOf(pin: GraphPin): GraphPin {
    return pin !== NONE && this.delays.pinModel(pin).isBidirectional ? pin : NONE;
  }

  private find(first: Entry, end: Entry, pathClass: PathClass, via: GraphPin): Entry {
    for (let entry = first; entry < end; entry++)
      if (this.classes[entry] === pathClass && this.viaPins[entry] === via) return entry;
    return NONE;
  }
}
