// The boundary of any group of cells in a timed design.

import type { Module } from '../../design/module.js';
import { greatest, least } from '../../support/extremes.js';
import { addTo } from '../../support/groups.js';
import type { Analysis } from '../analysis/analysis.js';
import type { NetLoad } from '../analysis/delays.js';
import type { Headline } from '../analysis/period.js';
import { budgetAt, type PathClass } from '../analysis/rules.js';
import { type Boundary, type InputCondition, type RegisterCondition, worseBoundary } from '../boundary.js';
import { drive, EDGES } from '../delay-calculation.js';
import { NONE } from '../graph/cell-model.js';
import type { GraphInstance, GraphPin, TimingNode } from '../graph/graph.js';
import type { Scope } from '../hierarchy.js';
import type { Arrivals } from '../analysis/arrivals.js';
import { Credits, type ExitTimes } from './credits.js';
import type { FlatDesign } from './flat-design.js';

/** Library cells of one module, flip-flops included, with the nets by which signals enter and leave them. */
export interface CellGroup {
  readonly module: Module;
  /** Indices in `module.cells`. The boundary's `registers` follow the order of the flip-flops among them. */
  readonly cells: readonly number[];
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

/** The driver of a net, and when its later edge would arrive without any load. A boundary's times have no derate. */
export function inputAt(
  flat: FlatDesign,
  { graph, delays }: Analysis,
  arrivals: Arrivals,
  node: TimingNode,
  credits: Credits,
): Omit<InputCondition, 'load'> {
  const root = graph.rootOf(node);
  const driving = graph.driverOf(root);
  const { cell, pin } = (driving !== NONE && delays.pinModel(driving).driver) || flat.typicalGate.driver;
  const loaded = EDGES.map((edge, index) => drive(pin, edge, delays.load(root, index)).delay);
  const times = arrivals
    .entriesAt(node)
    .flatMap((entry) =>
      loaded.map(
        (delay, edge) =>
          (arrivals.time(entry, edge) - credits.of(arrivals.classOf(entry))) / delays.derates.cell - delay,
      ),
    );
  return { arrival: greatest(times), driver: { cell, pin: pin.name } };
}

export class GroupBoundary {
  private readonly members: ReadonlySet<number>;
  private readonly registers: readonly number[];
  /** A time so early that no path through it matters. */
  private readonly never: number;
  /** By net. They are the same in every instance of the module. */
  private readonly innerLoads = new Map<number, NetLoad>();

  constructor(
    private readonly flat: FlatDesign,
    private readonly analysis: Analysis,
    private readonly headline: Headline,
    private readonly idealClocks: ReadonlySet<TimingNode>,
    private readonly group: CellGroup,
  ) {
    const { module, cells } = group;
    this.members = new Set(cells);
    const isFlipFlop = (type: string): boolean =>
      /^\$_?[as]?dff/i.test(type) || flat.technology.library.cells.get(type)?.kind === 'flip-flop';
    this.registers = cells.filter((cell) => isFlipFlop(module.cells.typeAt(cell)));
    this.never = -2 * Math.max(analysis.arrivals.latestOfAll, Math.abs(headline.limit));
  }

  worstOf(scopes: readonly Scope[]): Boundary {
    const { flat, group } = this;
    const [{ graph, delays }, innerPins] = [this.analysis, new Map<TimingNode, GraphPin[]>()];
    for (const instance of group.cells.flatMap((cell) => flat.instanceAt(scopes[0], cell) ?? [])) {
      graph.nodesOf(instance).forEach((node, slot) => addTo(innerPins, node, graph.pinOf(instance, slot)));
    }
    for (const net of [...group.inputs, ...group.outputs]) {
      const node = flat.find(scopes[0], net) ?? NONE;
      this.innerLoads.set(net, delays.measure(node, innerPins.get(node) ?? []));
    }
    return scopes.map((scope) => this.boundaryIn(scope)).reduce((worst, each) => this.worse(worst, each));
  }

  private boundaryIn(scope: Scope): Boundary {
    const { flat, analysis, group, never } = this;
    const required = analysis.required(this.headline.scale);
    const isInside = (instance: GraphInstance): boolean => {
      const owner = flat.cellOf(instance);
      return owner?.scope === scope && this.members.has(owner.cell);
    };
    const outputs = group.outputs.map((net) => {
      const node = flat.find(scope, net);
      const classes = node === undefined ? [] : required.classesAt(node, (instance) => !isInside(instance));
      return classes.map(({ pathClass, arrival, required: times }) => ({
        pathClass,
        arrival: greatest(arrival),
        deadline: least(times),
      }));
    });
    const registers = this.registers.map((cell) => this.registerAt(flat.instanceAt(scope, cell)!, required.arrivals));
    const credits = new Credits([...outputs, ...registers.map(({ exit }) => exit)]);
    const finite = (time: number): number => Math.max(never, time / analysis.delays.derates.cell) + 0;
    const tails = credits.deadlines.map((deadline) => finite(this.headline.limit - deadline));
    const { cell, pin } = flat.typicalGate.driver;
    return {
      inputs: group.inputs.map((net) => {
        const node = flat.find(scope, net);
        if (node === undefined) return { arrival: never, driver: { cell, pin: pin.name }, load: 0 };
        const { arrival, driver } = inputAt(flat, analysis, required.arrivals, node, credits);
        return { arrival: Math.max(never, arrival), driver, ...this.outerLoad(node, net) };
      }),
      outputs: group.outputs.map((net, bit) => {
        const node = flat.find(scope, net);
        return { tail: tails[bit], load: 0, ...(node !== undefined && this.outerLoad(node, net)) };
      }),
      registers: registers.map(({ launched }, at): RegisterCondition => ({
        launch: finite(-least(launched.map((pathClass) => credits.of(pathClass)))),
        tail: tails[outputs.length + at],
      })),
    };
  }

  private registerAt(instance: GraphInstance, arrivals: Arrivals): { launched: PathClass[]; exit: ExitTimes[] } {
    const { graph, rules } = this.analysis;
    const model = graph.modelOf(instance)!;
    const starts = model.arcs.flatMap((arc) =>
      arc.role === 'launch' ? rules.startsAt(graph.pinOf(instance, arc.to), arc) : [],
    );
    const launched = [...new Set(starts.map(({ pathClass }) => pathClass))];
    const ends = model.pins.flatMap((_, slot) => arrivals.endsAt(graph.pinOf(instance, slot)));
    const paths = ends.map(({ entry, allowance, arrival, tail }) => ({
      pathClass: arrivals.classOf(entry),
      allowance,
      arrival: arrival + tail,
    }));
    // An unmapped register may become several in a row, so the paths from it to itself count too.
    for (const end of model.kind === 'estimate' ? new Set(ends.map(({ terminal }) => terminal.pathClass)) : []) {
      for (const pathClass of launched) {
        const allowance = rules.allowance(pathClass, end);
        if (allowance) paths.push({ pathClass, allowance, arrival: 0 });
      }
    }
    return {
      launched,
      exit: paths.map(({ allowance, ...times }) => ({ ...times, deadline: budgetAt(allowance, this.headline.scale) })),
    };
  }

  private outerLoad(node: TimingNode, net: number): Pick<InputCondition, 'load' | 'sinks' | 'maxTransition'> {
    const { graph, delays } = this.analysis;
    const root = graph.rootOf(node);
    // A clock tree will take the registers off an ideal clock's driver.
    if (this.idealClocks.has(root)) return { load: 0, sinks: 0 };
    const [whole, inner] = [delays.wholeLoad(root), this.innerLoads.get(net)!];
    const load = Math.max(0, whole.rise - inner.rise, whole.fall - inner.fall);
    const sinks = whole.sinks - inner.sinks;
    return { load, sinks, maxTransition: whole.maxTransition < Infinity ? whole.maxTransition : undefined };
  }

  /** Each instance is measured from its own latest input, so that a late one and a hurried one do not add up. */
  private worse(a: Boundary, b: Boundary): Boundary {
    const [first, second] = [a, b].map(({ inputs }) => greatest(inputs.map(({ arrival }) => arrival)));
    const shift = this.registers.length === 0 && Math.min(first, second) > this.never ? second - first : 0;
    return worseBoundary(a, b, shift);
  }
}
