// The boundary of any group of cells in a timed design. Each class of path gets a credit of time, so that one pass
// forward and one backward give every net one arrival and one tail, against one limit.

import type { Module } from '../../design/module.js';
import type { Boundary, RegisterCondition, Surroundings } from '../boundary.js';
import { EDGES } from '../delay-calculation.js';
import { NetSpan } from '../wires.js';
import { greatest } from '../../support/extremes.js';
import { separate } from './analysis.js';
import { nodeOfVertex, vertexOf } from './arcs.js';
import { modelLibraryCell } from './cell-model.js';
import type { Delays, Seed, Seeds } from './delays.js';
import type { TimingContext, TimingGraph, TimingNode } from './graph.js';
import type { Scope } from '../hierarchy.js';
import type { Contact } from './nets.js';
import type { PathClass } from './path-classes.js';
import type { Endpoints, LongestPath, Paths } from './paths.js';

/** Library cells of one module, flip-flops included, with the nets by which signals enter and leave them. */
export interface CellGroup {
  readonly module: Module;
  /** Indices in `module.cells`. The boundary's `registers` follow the order of the flip-flops among them. */
  readonly cells: readonly number[];
  readonly inputs: readonly number[];
  readonly outputs: readonly number[];
}

export interface Budgets {
  readonly endpoints: Endpoints;
  readonly pairs: readonly LongestPath[];
  readonly isLimited: boolean;
  budgetOf(pair: LongestPath): number;
}

export class CellGroups {
  private readonly limit: number;
  private readonly isLimited: boolean;
  /** A time so early that no path through it matters. */
  private readonly never: number;
  private readonly credits = new Map<PathClass, number>();
  private readonly ends: readonly Seed[];
  private readonly arrivals: Float64Array;
  private readonly tails: Float64Array;
  private readonly scopes = new Map<Module, Scope[]>();

  constructor(
    private readonly graph: TimingGraph,
    private readonly delays: Delays,
    paths: Paths,
    private readonly setting: TimingContext,
    { endpoints: { starts, ends }, pairs, budgetOf, isLimited }: Budgets,
  ) {
    const [from, to] = [[...starts.keys()], [...ends.keys()]];
    const budgets = from.map(() => to.map(() => Infinity));
    for (const pair of pairs) budgets[from.indexOf(pair.from)][to.indexOf(pair.to)] = budgetOf(pair);
    const { limit = 0, startCredits, endCredits } = separate(budgets, to.length);
    from.forEach((pathClass, at) => this.credits.set(pathClass, startCredits[at]));
    to.forEach((pathClass, at) => this.credits.set(pathClass, endCredits[at]));
    const credited = (seeds: Seeds): Seed[] =>
      [...seeds].flatMap(([pathClass, all]) =>
        all.map((seed) => ({ ...seed, time: seed.time - this.credits.get(pathClass)! })),
      );

    this.limit = limit;
    this.isLimited = isLimited;
    this.ends = credited(ends);
    // A false path may be far longer than any that counts.
    const unlimited = paths.forward([...starts.values()].flat());
    this.never = -2 * unlimited.reduce((latest, time) => Math.max(latest, time), Math.abs(limit));
    this.arrivals = paths.forward(credited(starts)).slice();
    this.tails = paths.backward(this.ends).slice();
  }

  slackAt(module: Module, net: number): number {
    let longest = -Infinity;
    for (const scope of this.scopesOf(module)) {
      const node = this.graph.nodeAt({ scope, net });
      for (const vertex of node === undefined ? [] : verticesOf(node)) {
        longest = Math.max(longest, this.arrivals[vertex] + this.tails[vertex]);
      }
    }
    return this.limit - longest;
  }

  surroundingsOf(group: CellGroup): Surroundings {
    const members = new Set(group.cells);
    const isInside = (owner?: Contact): boolean => owner?.scope.module === group.module && members.has(owner.cell);
    const tails = new Float64Array(this.tails.length).fill(-Infinity);
    this.delays.arcs.forEach((from, to, delay) => {
      if (!isInside(this.graph.nodes[nodeOfVertex(to)].owner))
        tails[from] = Math.max(tails[from], delay + this.tails[to]);
    });
    for (const { vertex, time, end } of this.ends)
      if (!isInside(end!.owner)) tails[vertex] = Math.max(tails[vertex], time);

    const inner = this.innerLoads(group);
    const all = this.scopesOf(group.module).map((scope) => this.boundaryIn(scope, group, tails, inner));
    const registers = this.registersOf(group);
    const boundary = { ...all.reduce((worst, each) => this.worse(worst, each, registers.length === 0)), registers };
    return { boundary, limit: this.isLimited ? this.limit : undefined };
  }

  private boundaryIn(scope: Scope, group: CellGroup, tails: Float64Array, inner: InnerLoads): Boundary {
    const { delays, graph, never } = this;
    const outerLoad = (node: TimingNode | undefined, net: number): number => {
      if (node === undefined) return 0;
      const loads = EDGES.map((edge) => graph.nodes[node].load[edge] - (inner.get(net)?.[edge] ?? 0));
      return Math.max(0, ...loads);
    };
    return {
      inputs: group.inputs.map((net) => {
        const node = graph.nodeAt({ scope, net });
        const { cell, pin } = delays.drivers[node ?? -1] ?? this.setting.typicalGate.driver;
        const arrival = node === undefined ? never : Math.max(never, delays.unloadedArrival(node, this.arrivals));
        return { arrival, driver: { cell, pin: pin.name }, load: outerLoad(node, net) };
      }),
      outputs: group.outputs.map((net) => {
        const node = graph.nodeAt({ scope, net });
        const tail = node === undefined ? never : Math.max(never, ...verticesOf(node).map((vertex) => tails[vertex]));
        return { tail, load: outerLoad(node, net) };
      }),
    };
  }

  /** Each instance is measured from its own latest input, so that a late one and a hurried one do not add up. */
  private worse(a: Boundary, b: Boundary, mayShift: boolean): Boundary {
    const [first, second] = [a, b].map(({ inputs }) => greatest(inputs.map(({ arrival }) => arrival)));
    const shift = mayShift && Math.min(first, second) > this.never ? second - first : 0;
    return {
      inputs: a.inputs.map((input, bit) => {
        const { arrival, driver, load } = b.inputs[bit];
        const later = arrival - shift > input.arrival ? { arrival: arrival - shift, driver } : input;
        return { ...later, load: Math.max(input.load, load) };
      }),
      outputs: a.outputs.map(({ tail, load }, bit) => ({
        tail: Math.max(tail, b.outputs[bit].tail + shift),
        load: Math.max(load, b.outputs[bit].load),
      })),
    };
  }

  private registersOf({ module, cells }: CellGroup): RegisterCondition[] {
    const isFlipFlop = (cell: number): boolean =>
      /^\$_?[as]?dff/i.test(module.cells.typeAt(cell)) ||
      this.setting.technology.library.cells.get(module.cells.typeAt(cell))?.kind === 'flip-flop';
    const registers = new Map(cells.filter(isFlipFlop).map((cell) => [cell, { launch: this.never, tail: this.never }]));
    const raise = (time: keyof RegisterCondition, owner: Contact | undefined, pathClass: PathClass): void => {
      const register = owner?.scope.module === module ? registers.get(owner.cell) : undefined;
      if (register) register[time] = Math.max(register[time], 0 - (this.credits.get(pathClass) ?? Infinity));
    };
    for (const { owner, starts } of this.graph.nodes) if (starts) raise('launch', owner, starts[0].pathClass);
    for (const { owner, pathClass } of this.graph.ends) raise('tail', owner, pathClass);
    return [...registers.values()];
  }

  /** What the group's own input pins and their wires add to each net. */
  private innerLoads({ module, cells }: CellGroup): InnerLoads {
    const { technology } = this.setting;
    const { library, wireCapacitance } = technology;
    const reaches = new Map<number, NetSpan>();
    const loads: InnerLoads = new Map();
    for (const index of cells) {
      const instance = module.cells.at(index);
      const cell = library.cells.get(instance.type);
      if (!cell) continue;
      const { sinks, sources, place } = modelLibraryCell(instance, cell);
      for (const net of place ? [...sinks.keys(), ...sources.keys()] : []) {
        if (!reaches.has(net)) reaches.set(net, new NetSpan());
        reaches.get(net)!.add(place, sinks.get(net)?.length ?? 0);
      }
      for (const [net, pins] of sinks) {
        const load = loads.get(net) ?? loads.set(net, { rise: 0, fall: 0 }).get(net)!;
        for (const pin of pins) {
          load.rise += pin!.riseCapacitance + wireCapacitance;
          load.fall += pin!.fallCapacitance + wireCapacitance;
        }
      }
    }
    for (const [net, load] of loads) for (const edge of EDGES) load[edge] += reaches.get(net)?.excess(technology) ?? 0;
    return loads;
  }

  private scopesOf(module: Module): Scope[] {
    if (!this.scopes.has(module))
      this.scopes.set(
        module,
        this.graph.scopes.filter((scope) => scope.module === module),
      );
    return this.scopes.get(module)!;
  }
}

type InnerLoads = Map<number, { rise: number; fall: number }>;

const verticesOf = (node: TimingNode): number[] => EDGES.map((edge) => vertexOf(node, edge));
