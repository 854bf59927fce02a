// Covers a macro's decompositions with the library's smallest gates, in every polarity that costs little more than
// the best one.
import type { GateLibrary, Match } from '../gates/gate-types.js';
import { fullTable, truthAt, countBits, range } from '../gates/truth-table.js';
import { type Decomposition, decompositionsOf, type DecompositionNode } from './decompositions.js';
import { type Form, inputCountOf } from './forms.js';
import { costOf, type Recipe, type RecipeGate, truthsOf, withFlippedInputs } from './recipe.js';

/** A gate for a node. A rail is 2 x node, plus 1 for the complement. */
interface Option {
  readonly type: number;
  readonly cost: number;
  readonly rails: readonly number[];
  readonly needs: number;
  readonly inverted: number;
}

interface PhasedMatch {
  readonly match: Match;
  readonly flips: number;
  readonly inverted: number;
}

const MOST_FREE_FANINS = 4;
const BEAM = 64;
/** More than the distinct nodes of any form's decompositions. */
const MOST_FUNCTIONS = 128;

export function coversOf(kind: Form, library: GateLibrary): Recipe[] {
  const matcher = new NodeMatcher(library, inputCountOf(kind));
  const covers = decompositionsOf(kind).flatMap((decomposition) => cover(decomposition, matcher, library));
  return [...wholeCells(kind, library), ...covers];
}

/** Cells with two outputs, such as full adders, of which a macro may use one. */
function wholeCells(kind: Form, library: GateLibrary): Recipe[] {
  const count = inputCountOf(kind);
  const recipes: Recipe[] = [];
  for (const type of library.gates.filter((gate) => gate.outputCount === 2 && gate.inputCount === count)) {
    for (const flips of range(1 << count)) {
      const offered = type.truths.map((truth) => withFlippedInputs(truth, flips, count));
      const rails = offered.flatMap((truth) => [truth, truth ^ fullTable(count)]);
      const found = truthsOf(kind).map((truth) => rails.indexOf(truth));
      if (found.includes(-1)) continue;
      recipes.push({
        polarity: found.reduce((all, rail, output) => all | ((rail & 1) << (count + output)), flips),
        cost: type.cost,
        gates: [{ type: type.id, inputs: range(count) }],
        outputs: found.map((rail) => count + (rail >> 1)),
      });
    }
  }
  return recipes;
}

class NodeMatcher {
  private readonly ids = new Map<bigint, number>();
  private readonly known = new Map<number, PhasedMatch[]>();
  private readonly subsets: number[][][] = [];
  /** The beams of decompositions' first nodes, which many share. */
  readonly beams = new Map<string, Prefix[]>();

  constructor(
    private readonly library: GateLibrary,
    readonly inputCount: number,
  ) {}

  options(nodes: readonly DecompositionNode[], index: number): Option[] {
    const { truth, fanins } = nodes[index];
    const cheapest = new Map<number, Option>();
    const ids = nodes.map((node) => this.ids.get(node.truth) ?? this.ids.set(node.truth, this.ids.size + 1).size);
    for (const set of fanins ? [fanins] : (this.subsets[index] ??= subsets(index, MOST_FREE_FANINS))) {
      const key = set.reduce((digits, node) => MOST_FUNCTIONS * digits + ids[node], ids[index]);
      if (!this.known.has(key))
        this.known.set(
          key,
          this.match(
            truth,
            set.map((node) => nodes[node].truth),
          ),
        );
      for (const { match, flips, inverted } of this.known.get(key)!) {
        const rails = match.feeds.map((feed) => 2 * set[feed] + ((flips >> feed) & 1));
        const needs = rails.reduce((all, rail) => all | (1 << rail), 0);
        const { id: type, cost } = match.type;
        if (cost < (cheapest.get(2 * needs + inverted)?.cost ?? Infinity)) {
          cheapest.set(2 * needs + inverted, { type, cost, rails, needs, inverted });
        }
      }
    }
    return [...cheapest.values()].sort((one, other) => one.cost - other.cost);
  }

  private match(target: bigint, fanins: readonly bigint[]): PhasedMatch[] {
    const values = new Map<number, number>();
    for (let minterm = 0; minterm < 1 << this.inputCount; minterm++) {
      const pattern = fanins.reduce((all, truth, index) => all | (truthAt(truth, minterm) << index), 0);
      if (values.get(pattern) === 1 - truthAt(target, minterm)) return [];
      values.set(pattern, truthAt(target, minterm));
    }
    const found: PhasedMatch[] = [];
    for (const flips of range(1 << fanins.length)) {
      let care = 0n;
      let ones = 0n;
      for (const [pattern, value] of values) {
        care |= 1n << BigInt(pattern ^ flips);
        ones |= BigInt(value) << BigInt(pattern ^ flips);
      }
      const zeros = care ^ ones;
      for (const [truth, [match]] of this.library.functions(fanins.length)) {
        const seen = truth & care;
        if (seen === ones || seen === zeros) found.push({ match, flips, inverted: Number(seen === zeros) });
      }
    }
    return found;
  }
}

function subsets(count: number, most: number): number[][] {
  const all: number[][] = [[]];
  for (const set of all) {
    for (let next = (set.at(-1) ?? -1) + 1; next < count && set.length < most; next++) all.push([...set, next]);
  }
  return all.filter((set) => set.length >= 2);
}

/** A cover of the first nodes. */
interface Prefix {
  readonly cost: number;
  readonly given: number;
  readonly rails: number;
  readonly option?: Option;
  readonly before?: Prefix;
}

/** A beam search over the nodes' options. A rail that no gate drives costs an inverter. */
function cover(decomposition: Decomposition, matcher: NodeMatcher, library: GateLibrary): Recipe[] {
  const { nodes } = decomposition;
  const { inputCount } = matcher;
  const inverterCost = library.inverters[0].cost;
  const isSmall = nodes.length - inputCount <= 3;
  const slack = (isSmall ? 3.1 : 1.6) * inverterCost;
  let beam: Prefix[] = range(1 << inputCount).map((given) => ({
    cost: 0,
    given,
    rails: range(inputCount).reduce((all, input) => all | (1 << (2 * input + ((given >> input) & 1))), 0),
  }));
  let path = `${isSmall}`;
  for (let index = inputCount; index < nodes.length; index++) {
    path += ` ${nodes[index].truth}:${nodes[index].fanins}`;
    if (matcher.beams.has(path)) {
      beam = matcher.beams.get(path)!;
      continue;
    }
    const options = matcher.options(nodes, index);
    const next: Prefix[] = [];
    let bound = Infinity;
    for (const before of beam) {
      for (const option of options) {
        if (before.cost + option.cost > bound) break;
        const cost = before.cost + option.cost + inverterCost * countBits(option.needs & ~before.rails);
        if (cost > bound) continue;
        bound = Math.min(bound, cost + slack);
        const rails = before.rails | option.needs | (1 << (2 * index + option.inverted));
        next.push({ cost, given: before.given, rails, option, before });
      }
    }
    beam = next.filter(({ cost }) => cost <= bound).sort((one, other) => one.cost - other.cost);
    beam.length = Math.min(beam.length, isSmall ? 6 * BEAM : BEAM);
    matcher.beams.set(path, beam);
  }

  const outputNodes = decomposition.outputs.map((node) => (node < 0 ? ~node : node));
  const kept = new Map<number, Recipe[]>();
  for (const last of beam) {
    const chosen: Option[] = [];
    for (let at = last, index = nodes.length - 1; at.option; at = at.before!) chosen[index--] = at.option;
    const polarity = decomposition.outputs.reduce(
      (all, node, at) => all | ((node < 0 ? 1 - chosen[~node].inverted : chosen[node].inverted) << (inputCount + at)),
      last.given,
    );
    const read = chosen.reduce((all, option) => all | option.needs, 0);
    const isIdle = (node: number): boolean => ((read >> (2 * node)) & 3) === 0 && !outputNodes.includes(node);
    if (chosen.some((_, node) => isIdle(node))) continue;
    const recipes = kept.get(polarity) ?? [];
    if (recipes.length >= (isSmall ? 6 : 1)) continue;
    kept.set(polarity, [...recipes, assemble(decomposition, chosen, polarity, inputCount, library)]);
  }
  return [...kept.values()].flat();
}

function assemble(
  { nodes, outputs }: Decomposition,
  chosen: readonly Option[],
  polarity: number,
  inputCount: number,
  library: GateLibrary,
): Recipe {
  const nets = new Map(range(inputCount).map((input) => [2 * input + ((polarity >> input) & 1), input]));
  const gates: RecipeGate[] = [];
  const add = (rail: number, gate: RecipeGate): number => nets.set(rail, inputCount + gates.push(gate) - 1).get(rail)!;
  const netOf = (rail: number): number =>
    nets.get(rail) ?? add(rail, { type: library.inverters[0].id, inputs: [nets.get(rail ^ 1)!] });
  for (let index = inputCount; index < nodes.length; index++) {
    add(2 * index + chosen[index].inverted, { type: chosen[index].type, inputs: chosen[index].rails.map(netOf) });
  }
  const outputNets = outputs
    .map((node) => (node < 0 ? ~node : node))
    .map((node) => netOf(2 * node + chosen[node].inverted));
  return { polarity, cost: costOf(gates, library), gates, outputs: outputNets };
}
