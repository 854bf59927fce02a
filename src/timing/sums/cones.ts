// Adds to the graph the cells that the sums' timing depends on: forward from their outputs to where paths end, then
// back from all of that to where paths and clocks start. Nothing else of the design is decoded.

import type { Module } from '../../design/module.js';
import type { BoundCell } from '../design/cell-binder.js';
import type { FlatDesign } from '../design/flat-design.js';
import { isYosysType, outputsOf } from '../estimates/unmapped.js';
import { CellModel, NONE } from '../graph/cell-model.js';
import type { TimingNode } from '../graph/graph.js';
import { boxModel } from '../graph/port-models.js';

/** In each direction, this many nodes are followed, the nearest first, and some more for each net of a sum. */
const MAX_NODES = 50_000;
const NODES_PER_SUM_NET = 16;
/** On a net with more cells than this that only leads to sums, an unmapped reader is not decoded. */
const MAX_DECODED = 64;

const UNDECODED_READER = new CellModel('estimate', '');
UNDECODED_READER.addPin('', { reads: 'unmapped', sinks: 1 });

/** Which cells on a net are needed: all, its driver and its load, or only its driver. */
type Need = 'readers' | 'load' | 'driver';

export class Cones {
  /** Whether some nets were not followed. They count as starts or ends of paths. */
  isCut = false;
  private readonly followed = new Set<TimingNode>();
  private readonly bound = new Map<Module, Map<number, BoundCell>>();

  constructor(
    private readonly flat: FlatDesign,
    private readonly isReplaced: (module: Module, cell: number) => boolean,
  ) {}

  /** `results` are the nets that sums will drive. */
  walk(operands: readonly TimingNode[], results: readonly TimingNode[]): void {
    const { graph } = this.flat;
    const [allowance, driven] = [MAX_NODES + NODES_PER_SUM_NET * (operands.length + results.length), new Set(results)];
    const after = new Set(results);
    for (const node of after) {
      if (!this.follow(node, 'readers', allowance, true)) continue;
      graph.forEachFanout(node, (next) => after.add(next));
      for (const pin of graph.hasLatches ? graph.pinsOn(node) : []) {
        const through = graph
          .modelOf(graph.instanceOf(pin))!
          .arcs.filter(({ role, from }) => role === 'latch' && from === graph.slotOf(pin));
        for (const { to } of through) after.add(graph.nodeOf(graph.beside(pin, to)));
      }
    }

    const limit = this.followed.size + allowance;
    const before = new Set([...operands, ...after]);
    for (const node of before) {
      if (this.follow(node, 'load', limit, driven.has(node))) this.forEachCause(node, (cause) => before.add(cause));
    }

    const clocks = new Set<TimingNode>();
    for (let instance = 0; instance < graph.instanceLimit; instance++) {
      for (const slot of graph.modelOf(instance)!.clockSlots) {
        this.followClock(graph.nodeOf(graph.pinOf(instance, slot)), clocks, driven, limit + allowance);
      }
    }
  }

  private followClock(start: TimingNode, seen: Set<TimingNode>, driven: ReadonlySet<TimingNode>, limit: number): void {
    const pending = [start];
    for (const node of pending) {
      if (seen.has(node)) continue;
      seen.add(node);
      if (this.follow(node, 'driver', limit, driven.has(node)))
        this.flat.graph.forEachFanin(node, (cause) => pending.push(cause));
    }
  }

  private forEachCause(node: TimingNode, visit: (cause: TimingNode) => void): void {
    const { graph } = this.flat;
    for (let pin = graph.firstPin(node); pin !== NONE && graph.pinModel(pin).isOutput; pin = graph.nextPin(pin)) {
      for (const { role, from } of graph.pinModel(pin).arcs)
        if (role !== 'launch') visit(graph.nodeOf(graph.beside(pin, from)));
    }
  }

  /** False if the walk has gone too far for it. */
  private follow(node: TimingNode, need: Need, limit: number, isDriven: boolean): boolean {
    if (this.followed.has(node)) return true;
    const { flat } = this;
    const { graph, hierarchy } = flat;
    const hasDriver = (): boolean => isDriven || graph.driverOf(node) !== NONE;
    if (this.followed.size >= limit) {
      const direction = need === 'readers' ? 'input' : 'output';
      if (need === 'readers' || !hasDriver())
        graph.add(boxModel('', [{ name: '', direction }], flat.typicalGate.driver), [node]);
      this.isCut = true;
      return false;
    }
    this.followed.add(node);
    const contacts = flat
      .segmentsOf(node)
      .flatMap(({ scope, net }) => scope.module.cells.on(net).map((cell) => ({ scope, net, cell })));
    for (const { scope, net, cell } of contacts) {
      const { module } = scope;
      if (need === 'driver' && hasDriver()) break;
      if (flat.instanceAt(scope, cell) !== undefined) continue;
      if (hierarchy.isInstance(module, cell) || this.isReplaced(module, cell)) continue;
      const mayBeSkipped =
        need !== 'readers' && contacts.length > MAX_DECODED && isYosysType(module.cells.typeAt(cell));
      if (mayBeSkipped && (hasDriver() || !outputsOf(module.cells.at(cell)).some((bits) => bits.includes(net)))) {
        graph.add(UNDECODED_READER, [node]);
      } else flat.addCell(scope, cell, this.boundCell(module, cell));
    }
    return true;
  }

  private boundCell(module: Module, cell: number): BoundCell {
    const known = this.bound.get(module) ?? this.bound.set(module, new Map()).get(module)!;
    return known.get(cell) ?? known.set(cell, this.flat.binder.bind(module, cell)).get(cell)!;
  }
}
