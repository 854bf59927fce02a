// Carries clocks forward from where they are defined, through the logic that constants leave open.

import { namesIn } from '../../formats/liberty/expression.js';
import { allOnes } from '../../formats/liberty/truth.js';
import type { Clock } from '../../formats/sdc/constraints.js';
import { addTo } from '../../support/groups.js';
import { cofactor, type Constants } from '../analysis/constants.js';
import { FOLLOWING, OPPOSING } from '../delay-calculation.js';
import { type Arc, type CellModel, NONE } from '../graph/cell-model.js';
import type { GraphPin, TimingGraph, TimingNode } from '../graph/graph.js';

/** A clock at a node. Without a `clock`, the node's registers are timed on the design's fastest, or not at all. */
export interface ClockSense {
  readonly clock?: Clock;
  readonly inverted: boolean;
  readonly isUntimed?: boolean;
}

/** An enable must be steady by the edge that a gate would let through. */
export interface GatingCheck {
  readonly clockNode: TimingNode;
  readonly fallingEdge: boolean;
}

export class ClockNetwork {
  readonly senses = new Map<TimingNode, ClockSense[]>();
  /** The nodes between clocks and their registers. A clock tree will drive them, so they have no limits here. */
  readonly ideal = new Set<TimingNode>();
  /** By the pin of the enable. */
  readonly gatingChecks = new Map<GraphPin, GatingCheck[]>();
  /** The clock pins' nodes that no clock reaches. */
  readonly unreached: TimingNode[] = [];

  constructor(
    private readonly graph: TimingGraph,
    private readonly constants: Constants,
    sources: ReadonlyMap<TimingNode, readonly Clock[]>,
  ) {
    const before = this.propagate(sources);
    const clockNodes = this.clockNodes();
    for (const node of clockNodes) if (this.senses.has(node)) this.ideal.add(node);
    const isAnyReached = this.ideal.size > 0;
    for (const node of this.ideal) {
      for (const pin of before.get(node) ?? []) this.ideal.add(graph.nodeOf(pin));
    }
    for (const node of this.ideal) for (const pin of before.get(node) ?? []) this.addGatingChecks(pin, node);
    for (const node of clockNodes) if (!this.senses.has(node)) this.unreached.push(node);
    for (const node of this.unreached) this.assumeClock(node, isAnyReached);
  }

  /** Makes the graph work out again whatever had other clocks in an earlier network. */
  touchDifferences(earlier: ClockNetwork): void {
    const signature = (senses: readonly ClockSense[] = []): string =>
      senses.map(({ clock, inverted, isUntimed }) => `${inverted} ${isUntimed} ${clock?.name}`).join('\n');
    for (const node of new Set([...earlier.senses.keys(), ...this.senses.keys()])) {
      if (signature(earlier.senses.get(node)) !== signature(this.senses.get(node))) this.graph.touchAround(node);
    }
    for (const pin of [...earlier.gatingChecks.keys(), ...this.gatingChecks.keys()])
      this.graph.touch(this.graph.nodeOf(pin));
  }

  /** Gives for each node the input pins by which clocks come to it. */
  private propagate(sources: ReadonlyMap<TimingNode, readonly Clock[]>): Map<TimingNode, Set<GraphPin>> {
    const { graph, constants, senses } = this;
    const before = new Map<TimingNode, Set<GraphPin>>();
    const pending: [TimingNode, ClockSense][] = [];
    const reach = (node: TimingNode, clock: Clock | undefined, inverted: boolean): void => {
      if (constants.has(node)) return;
      if (senses.get(node)?.some((sense) => sense.clock === clock && sense.inverted === inverted)) return;
      addTo(senses, node, { clock, inverted });
      pending.push([node, { clock, inverted }]);
    };
    for (const [node, clocks] of sources) for (const clock of clocks) reach(node, clock, false);
    for (const [node, { clock, inverted }] of pending) {
      for (const pin of graph.pinsOn(node).filter((each) => graph.pinModel(each).fanout.length > 0)) {
        const model = constants.restrict(graph.instanceOf(pin));
        for (const arc of model.pins[graph.slotOf(pin)].fanout) {
          const [next, transitions] = [graph.nodeOf(graph.beside(pin, arc.to)), clockTransitions(model, arc)];
          if (transitions === 0 || sources.has(next)) continue;
          before.set(next, (before.get(next) ?? new Set<GraphPin>()).add(pin));
          if (transitions & FOLLOWING) reach(next, clock, inverted);
          if (transitions & OPPOSING) reach(next, clock, !inverted);
        }
      }
    }
    return before;
  }

  private clockNodes(): Set<TimingNode> {
    const { graph } = this;
    const nodes = new Set<TimingNode>();
    for (let instance = 0; instance < graph.instanceLimit; instance++) {
      const model = graph.modelOf(instance);
      for (const slot of model?.isRegister ? model.clockSlots : [])
        nodes.add(graph.nodeOf(graph.pinOf(instance, slot)));
    }
    for (const node of nodes) if (this.constants.has(node)) nodes.delete(node);
    return nodes;
  }

  /** As in OpenSTA, a gate is one whose function is an AND or an OR of the clock and something else. */
  private addGatingChecks(clockPin: GraphPin, output: TimingNode): void {
    const { graph } = this;
    const [model, slot] = [this.constants.restrict(graph.instanceOf(clockPin)), graph.slotOf(clockPin)];
    const { to } = model.pins[slot].fanout.find((arc) => graph.nodeOf(graph.beside(clockPin, arc.to)) === output)!;
    const { logic, driver, arcs } = model.pins[to];
    if (logic?.truth === undefined) return;
    const usesOfClock = namesIn(driver?.pin.formula ?? '').filter((name) => name === model.pins[slot].name).length;
    if (driver && model.kind === 'library' && usesOfClock !== 1) return;
    const blocks = (level: boolean): boolean =>
      [0n, allOnes(logic.inputs.length)].includes(
        cofactor(logic.truth!, logic.inputs, Object.assign([], { [slot]: level })),
      );
    if (!blocks(false) && !blocks(true)) return;
    for (const { from, role, transitions } of arcs) {
      const enable = graph.beside(clockPin, from);
      if (role !== 'logic' || transitions === 0 || !logic.inputs.includes(from)) continue;
      if (this.senses.has(graph.nodeOf(enable))) continue;
      addTo(this.gatingChecks, enable, { clockNode: graph.nodeOf(clockPin), fallingEdge: blocks(true) });
    }
  }

  /**
   * OpenSTA times no register that lacks a clock. But where none has one, or a black box is in the way, the clock is
   * more likely not known than not there. Its edge is then found back through buffers and inverters.
   */
  private assumeClock(start: TimingNode, isAnyReached: boolean): void {
    const { graph } = this;
    const passed = new Set<TimingNode>();
    let [node, inverted, model] = [start, false, undefined as CellModel | undefined];
    while (!passed.has(node) && graph.driverOf(node) !== NONE) {
      passed.add(node);
      const driver = graph.driverOf(node);
      model = graph.modelOf(graph.instanceOf(driver))!;
      const { arcs } = graph.pinModel(driver);
      if (arcs.length !== 1 || arcs[0].role !== 'logic') break;
      inverted = inverted !== (clockTransitions(model, arcs[0]) === OPPOSING);
      node = graph.nodeOf(graph.beside(driver, arcs[0].from));
    }
    for (const each of passed) this.ideal.add(each);
    this.senses.set(start, [{ inverted, isUntimed: isAnyReached && model?.kind !== 'box' }]);
  }
}

/** An estimate whose function is not known is taken to pass a clock on as it is. */
function clockTransitions({ kind, pins }: CellModel, { role, to, transitions }: Arc): number {
  if (role !== 'logic') return 0;
  return kind === 'estimate' && !pins[to].logic ? transitions & FOLLOWING : transitions;
}
