// Constant propagation, as in OpenSTA: ties and case analysis switch off the arcs and checks that no signal can take.

import { allOnes, inputTruth, senseOf } from '../../formats/liberty/truth.js';
import { ANY_TRANSITION, casesOf, TRANSITIONS_BY_SENSE, transitionsIn } from '../delay-calculation.js';
import { type Arc, CellModel, type Check, NONE, type PinModel, type Slot } from '../graph/cell-model.js';
import type { GraphInstance, TimingGraph, TimingNode } from '../graph/graph.js';

type Level = boolean | undefined;

export class Constants {
  private levels = new Map<TimingNode, boolean>();
  /** The instances that have a constant pin. */
  private affected = new Set<GraphInstance>();

  constructor(private readonly graph: TimingGraph) {}

  has(node: TimingNode): boolean {
    return this.levels.has(node);
  }

  /** `model` is the instance's, at any corner. */
  restrict(instance: GraphInstance, model: CellModel = this.graph.modelOf(instance)!): CellModel {
    if (!this.affected.has(instance)) return model;
    return restricted(
      model,
      this.graph.nodesOf(instance).map((node) => this.levels.get(node)),
    );
  }

  /** Constants reach few nodes, so they are found anew. The graph is touched where they differ from before. */
  update(forced: ReadonlyMap<TimingNode, boolean> = new Map()): void {
    const { graph, levels: before } = this;
    const levels = (this.levels = new Map(forced));
    this.affected = new Set();
    const evaluate = (instance: GraphInstance): void => {
      this.affected.add(instance);
      this.restrict(instance).pins.forEach(({ level }, slot) => {
        const node = graph.nodeOf(graph.pinOf(instance, slot));
        if (level !== undefined && !levels.has(node)) levels.set(node, level);
      });
    };
    for (let instance = 0; instance < graph.instanceLimit; instance++)
      if (graph.modelOf(instance)?.isTie) evaluate(instance);
    for (const node of levels.keys()) for (const pin of graph.pinsOn(node)) evaluate(graph.instanceOf(pin));
    for (const node of new Set([...before.keys(), ...levels.keys()])) {
      if (before.get(node) !== levels.get(node)) graph.touchAround(node);
    }
  }
}

const variants = new WeakMap<CellModel, Map<string, CellModel>>();

/** The model with the same pins and arcs, as far as they still act. `levels` is by slot. */
function restricted(model: CellModel, levels: readonly Level[]): CellModel {
  const known = variants.get(model) ?? variants.set(model, new Map()).get(model)!;
  const key = levels.join();
  if (known.has(key)) return known.get(key)!;

  const variant = new CellModel(model.kind, model.type);
  const conditionSlots = Array.from({ length: model.inputCount }, (_, slot) => slot);
  const holds = (when: bigint | undefined): Level => levelOf(when, conditionSlots, levels);
  /** One without a condition stands for the states that no other names. */
  const live = <Conditional extends { when?: bigint }>(all: readonly Conditional[]): Conditional[] =>
    all.filter(({ when }) => (when === undefined ? !all.some((other) => holds(other.when)) : holds(when) !== false));

  model.pins.forEach((pin, slot) => {
    const { inputs = [], truth, floats } = pin.logic ?? {};
    const drives = floats === undefined || levelOf(floats, inputs, levels) === false;
    const level = drives ? levelOf(truth, inputs, levels) : undefined;
    const checks = pin.checks.flatMap((check): Check[] => {
      const setups = live(check.setups);
      const isOff =
        (levels[slot] ?? levels[check.clock]) !== undefined || (setups.length === 0 && check.setups.length > 0);
      return isOff ? [] : [{ ...check, setups }];
    });
    variant.addPin(pin.name, { ...pin, level, checks, arcs: [], fanout: [] });
  });
  for (const arc of model.arcs) {
    const output = variant.pins[arc.to];
    const isHeld = arc.opening && levels[arc.opening.from] !== undefined;
    const isClosed = isHeld && levels[arc.opening!.from] === arc.opening!.fallingEdge;
    const isOff = isClosed || (levels[arc.from] ?? levels[arc.to] ?? output.level) !== undefined;
    const allowed = isOff ? 0 : transitionsLeft(arc, output, levels);
    const cases = allowed === 0 ? [] : live(arc.sources).flatMap(casesOf);
    const transitions = allowed & (arc.sources.length > 0 ? transitionsIn(cases) : arc.transitions);
    variant.addArc({ ...arc, cases, transitions, opening: isHeld ? undefined : arc.opening });
  }
  return known.set(key, variant).get(key)!;
}

/** How an output can still follow the start of an arc. */
function transitionsLeft({ role, from }: Arc, { logic }: PinModel, levels: readonly Level[]): number {
  const input = logic?.inputs.indexOf(from) ?? NONE;
  if (role !== 'logic' || logic?.truth === undefined || input === NONE) return ANY_TRANSITION;
  const { inputs, truth, floats } = logic;
  if (!senseOf(truth, input, inputs.length)) return ANY_TRANSITION;
  const sense = senseOf(cofactor(truth, inputs, levels), input, inputs.length);
  return sense && !levelOf(floats, inputs, levels) ? TRANSITIONS_BY_SENSE[sense] : 0;
}

function levelOf(truth: bigint | undefined, inputs: readonly Slot[], levels: readonly Level[]): Level {
  if (truth === undefined) return undefined;
  const left = cofactor(truth, inputs, levels);
  return left === 0n ? false : left === allOnes(inputs.length) ? true : undefined;
}

export function cofactor(truth: bigint, inputs: readonly Slot[], levels: readonly Level[]): bigint {
  return inputs.reduce((table, slot, input) => {
    if (levels[slot] === undefined) return table;
    const [high, run] = [inputTruth(input, inputs.length), 1n << BigInt(input)];
    const kept = levels[slot] ? (table & high) >> run : table & ~high;
    return kept | (kept << run);
  }, truth);
}
