import { FIRST_OUTPUT } from '../gates/arc-tables.js';
import type { GateLibrary, GateType } from '../gates/gate-types.js';
import { fullTable, permutations, range, refeed, tabulate } from '../gates/truth-table.js';
import { NO_LITERAL } from '../network/network.js';
import type { Patch } from '../network/patch.js';
import { evaluateForm, type Form, inputCountOf } from './forms.js';

export interface RecipeGate {
  /** A gate type's id. */
  readonly type: number;
  readonly inputs: readonly number[];
}

/** A small network of gates for a macro. Its nets are the macro's inputs, then the gates' outputs in order. */
export interface Recipe {
  /** A bit for each input, then each output: set where the net carries the complement. */
  readonly polarity: number;
  readonly cost: number;
  readonly gates: readonly RecipeGate[];
  readonly outputs: readonly number[];
}

export interface RatedRecipe extends Recipe {
  /** A linear model, in ns and fF: each output's delay per load; then each input's load, and its delay to each output. */
  readonly rating: readonly number[];
}

/** For each polarity, a form's recipes, the cheapest first. */
export type RecipesByPolarity = readonly (readonly RatedRecipe[])[];

/** Appends a recipe to a patch. `nets` holds the patch's nets for the inputs, and receives those of the rest. */
export function placeRecipe(
  patch: Patch,
  types: readonly GateType[],
  { gates }: Recipe,
  owner: number,
  nets: Int32Array,
  inputCount: number,
): void {
  let next = inputCount;
  for (let gate = 0; gate < gates.length; gate++) {
    const { inputs } = gates[gate];
    const type = types[gates[gate].type];
    const at = patch.addGate(type, owner);
    for (let slot = 0; slot < inputs.length; slot++) patch.pins[at + slot] = nets[inputs[slot]];
    for (let index = 0; index < type.outputCount; index++) {
      patch.pins[at + FIRST_OUTPUT + index] = nets[next++] = patch.addNet(NO_LITERAL);
    }
  }
}

export function truthsOf(kind: Form): bigint[] {
  const inputs = range(inputCountOf(kind));
  const outputsAt = (minterm: number): number[] =>
    evaluateForm(
      kind,
      inputs.map((input) => minterm >> input),
    );
  return outputsAt(0).map((_, output) => tabulate(inputs.length, (minterm) => outputsAt(minterm)[output]));
}

/** The function with the inputs in `flips` complemented. */
export function withFlippedInputs(truth: bigint, flips: number, variables: number): bigint {
  const digits = truth.toString(2);
  return tabulate(variables, (minterm) => Number(digits[digits.length - 1 - (minterm ^ flips)] === '1'));
}

/** A macro is unchanged when input i is fed by input `feeds[i]`, and the inputs and outputs in `flips` are inverted. */
export interface Symmetry {
  readonly feeds: readonly number[];
  readonly flips: number;
}

export function symmetriesOf(kind: Form): Symmetry[] {
  const count = inputCountOf(kind);
  const truths = truthsOf(kind);
  const symmetries: Symmetry[] = [];
  // Only parities, majorities and multiplexers survive an inversion, and they have at most three inputs.
  for (const inputFlips of range(count <= 3 ? 1 << count : 1)) {
    const flipped = truths.map((truth) => withFlippedInputs(truth, inputFlips, count));
    for (const feeds of permutations(count)) {
      const changes = flipped.map((truth, output) => refeed(truth, feeds, count) ^ truths[output]);
      if (changes.some((change) => change !== 0n && change !== fullTable(count))) continue;
      const flips = changes.reduce((all, change, at) => all | (Number(change !== 0n) << (count + at)), inputFlips);
      symmetries.push({ feeds, flips });
    }
  }
  return symmetries;
}

export function polarityUnder({ feeds, flips }: Symmetry, polarity: number): number {
  const flipped = polarity ^ flips;
  const outputs = (flipped >> feeds.length) << feeds.length;
  return feeds.reduce((all, feed, input) => all | (((flipped >> input) & 1) << feed), outputs);
}

export function imageUnder(symmetry: Symmetry, recipe: Recipe): Recipe {
  const gates = recipe.gates.map(({ type, inputs }) => ({
    type,
    inputs: inputs.map((net) => symmetry.feeds[net] ?? net),
  }));
  return { polarity: polarityUnder(symmetry, recipe.polarity), cost: recipe.cost, gates, outputs: recipe.outputs };
}

/** The recipe under another polarity, by inverters. An input that it already inverts needs no second one. */
export function withPolarity(recipe: Recipe, polarity: number, inputCount: number, library: GateLibrary): Recipe {
  const [inverter] = library.inverters;
  const gates: RecipeGate[] = [];
  let netCount = inputCount;
  const invert = (net: number): number => (gates.push({ type: inverter.id, inputs: [net] }), netCount++);
  const differs = (bit: number): boolean => (((recipe.polarity ^ polarity) >> bit) & 1) === 1;
  const inverts = ({ type }: RecipeGate): boolean => library.inverters.includes(library.types[type]);

  const nets = range(inputCount).map((input) => (differs(input) ? -1 : input));
  for (const gate of recipe.gates) {
    if (inverts(gate) && gate.inputs[0] < inputCount && differs(gate.inputs[0])) {
      nets.push(gate.inputs[0]);
      continue;
    }
    const inputs = gate.inputs.map((net) => (nets[net] < 0 ? (nets[net] = invert(net)) : nets[net]));
    gates.push({ type: gate.type, inputs });
    for (let index = 0; index < library.types[gate.type].outputCount; index++) nets.push(netCount++);
  }
  const outputs = recipe.outputs.map((net, output) => (differs(inputCount + output) ? invert(nets[net]) : nets[net]));
  return { polarity, cost: costOf(gates, library), gates, outputs };
}

export function costOf(gates: readonly RecipeGate[], library: GateLibrary): number {
  return gates.reduce((total, gate) => total + library.types[gate.type].cost, 0);
}

export const keyOf = ({ polarity, gates, outputs }: Recipe): string =>
  `${polarity} ${outputs} ${gates.map((gate) => `${gate.type}:${gate.inputs}`).join(' ')}`;
