// Full adders that take and give every signal in both polarities. An XOR is then two levels of NANDs with no inverter,
// which in some libraries is quicker than any single-rail form. No local move gets there, since one such adder pays
// only among others. Rewriting takes the second rail away again wherever it does not pay.
import { type Literal, literalOf, not, signalOf } from '../arithmetic/circuit.js';
import type { Draft } from './draft.js';
import type { GateType } from './gates/gate-types.js';
import { range } from './gates/truth-table.js';
import type { LiveMacro } from './macro-graph.js';
import { BUFFER, NO_LITERAL } from './network/network.js';
import type { Recipe } from './recipes/recipe.js';
import { TestBench } from './recipes/test-bench.js';
import type { MappingTarget } from './target.js';
import { TUNING } from './tuning.js';

const NAND = 0b0111n;
/** Six for each XOR, and four for the carry. */
const NANDS = 16;

/** A signal's net, then its complement's. */
type Rails = readonly [number, number];

/** Gives a second rail to the tree's full adders for which it pays. `areaWorth` is in ns for each unit of area. */
export function addSecondRails(draft: Draft, areaWorth: number): void {
  const { network, graph, timer, target } = draft;
  const { tau, leastAdded, leastShare } = TUNING.dualRail;
  const gain = secondRailGain(target);
  if (gain <= 0) return;
  const nand = nandOf(target)!;
  timer.update(tau * target.scale.delay);
  const pays = ({ index, outputs }: LiveMacro): boolean => {
    const pins = outputs.flatMap((signal) => network.sinks[draft.rootOf(signal)]);
    const criticality = pins.reduce((total, pin) => total + timer.criticality(pin), 0);
    const added = network.members[index].reduce((area, gate) => area - network.types[gate].cost, NANDS * nand.cost);
    return criticality * gain > areaWorth * Math.max(added, leastAdded * nand.cost);
  };
  const arrival = (literal: Literal): number => timer.arrival(draft.rootOf(signalOf(literal)));
  const adders = graph.order.filter(({ kind, peers }) => kind === 'fullAdder' && peers.length > 0);
  const chosen = adders
    .filter(pays)
    .map((macro) => ({ macro, inputs: macro.inputs.toSorted((one, other) => arrival(one) - arrival(other)) }));
  if (chosen.length < leastShare * adders.length) return;
  const made = chosen.flatMap(({ macro, inputs }) => rebuild(draft, nand, macro, inputs));
  for (const net of made) network.prune(net);
}

const nandOf = ({ library }: MappingTarget): GateType | undefined => library.matches(2, [NAND])[0]?.type;

/** What a path gains in one such adder, in ns, judging by an XOR of each kind. */
export function secondRailGain(target: MappingTarget): number {
  const { library, scale } = target;
  const nand = nandOf(target);
  if (!nand) return 0;
  const bench = new TestBench(library, scale);
  const delayOf = (recipe: Recipe, inputCount: number): number => {
    const [inputs, outputs] = [range(inputCount), recipe.outputs];
    const [arrivals, tails] = [inputs.map(() => 0), outputs.map(() => 0)];
    bench.enter({ arrivals, drives: inputs.map(() => 1), tails, loads: outputs.map(() => 2), areaWorth: 0 });
    return bench.delay(recipe);
  };
  const pins = [
    [0, 2],
    [1, 3],
    [0, 3],
    [1, 2],
    [4, 5],
    [6, 7],
  ];
  const gates = pins.map((inputs) => ({ type: nand.id, inputs }));
  const dual = delayOf({ polarity: 0, cost: 0, gates, outputs: [8, 9] }, 4);
  const [single] = target.usualRecipes('xor', TUNING.dualRail.rivalAreaWeight);
  return (delayOf(single, 2) - dual) * scale.delay;
}

/** `inputs` has the latest last. Gives the nets of the new outputs, some of which may stay unread. */
function rebuild(draft: Draft, nand: GateType, macro: LiveMacro, inputs: readonly Literal[]): number[] {
  const { network } = draft;
  const gate = (early: number, late: number, literal = NO_LITERAL): number => {
    const net = network.addNet(literal);
    draft.addGate(nand, macro.index, [late, early], [net]);
    return net;
  };
  const xor = (p: Rails, q: Rails, literal?: Literal): { rails: Rails; terms: number[] } => {
    const terms = [gate(p[0], q[0]), gate(p[1], q[1]), gate(p[0], q[1]), gate(p[1], q[0])];
    const complement = literal === undefined ? undefined : not(literal);
    return { rails: [gate(terms[2], terms[3], literal), gate(terms[0], terms[1], complement)], terms };
  };
  const [a, b, c] = inputs.map((literal): Rails => [draft.netFor(literal), draft.netFor(not(literal))]);
  const old = macro.outputs.flatMap((signal) => network.taps[signal]);
  const [sum, carry] = macro.outputs.map(literalOf);
  const half = xor(a, b);
  const [notBoth, either] = half.terms;
  const made = [
    ...xor(half.rails, c, sum).rails,
    gate(notBoth, gate(either, c[0]), carry),
    gate(either, gate(notBoth, c[1]), not(carry)),
  ];
  for (const net of old) {
    const heir = made.find((other) => network.literals[other] === network.literals[net])!;
    for (const pin of [...network.sinks[net]]) if (network.ownerAt(pin) !== BUFFER) network.move(pin, heir);
  }
  for (const net of old) network.prune(net);
  return made;
}
