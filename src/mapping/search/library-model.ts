import type { MacroKind } from '../../arithmetic/circuit.js';
import type { DelayModel } from '../../arithmetic/delay-model.js';
import type { Technology } from '../../formats/liberty/library.js';
import { range } from '../gates/truth-table.js';
import { type MappingTarget, targetOf } from '../target.js';
import { inputCountOf } from '../recipes/forms.js';
import type { Recipe } from '../recipes/recipe.js';
import { RATED_LOAD } from '../recipes/test-bench.js';
import { usualSituation } from '../usual-situation.js';

interface Typical {
  readonly recipe: Recipe;
  /** By input, then output. */
  readonly delays: number[][];
}

const models = new WeakMap<MappingTarget, Map<number, DelayModel>>();

/** The figures of the recipes that would typically be chosen. `areaWeight` weighs area: 1 is for area x delay. */
export function delayModelOf(technology: Technology, areaWeight = 1): DelayModel {
  const target = targetOf(technology);
  const rounded = 2 ** Math.round(Math.log2(areaWeight));
  const known = models.get(target) ?? models.set(target, new Map()).get(target)!;
  return known.get(rounded) ?? known.set(rounded, modelOf(target, rounded)).get(rounded)!;
}

function modelOf(target: MappingTarget, areaWeight: number): DelayModel {
  const known = new Map<MacroKind, Typical>();
  const typical = (kind: MacroKind): Typical =>
    known.get(kind) ?? known.set(kind, typicalRecipe(target, kind, areaWeight)).get(kind)!;
  const { delay, load, delayPerLoad, slewPerLoad, delayPerSlew } = target.scale;
  const perSink = load * (delayPerLoad + slewPerLoad * delayPerSlew);
  return {
    delay: (kind, input, output) => typical(kind).delays[input][output],
    area: (kind) => typical(kind).recipe.cost,
    // A gate drives a few sinks itself; beyond them, a buffer tree costs about a stage for each factor of four.
    fanoutDelay: (sinks) => (sinks <= 1 ? 0 : Math.min(0.7 * perSink * (sinks - 1), 0.5 * delay * Math.log2(sinks))),
  };
}

/**
 * Whether an XOR and an AND-OR make a smaller Booth bit than two AND-ORs. An XOR gives either polarity for one price,
 * while an inverting AND-OR needs its dual behind it, which a library may lack.
 */
export function isXorFirstSmaller(technology: Technology): boolean {
  const target = targetOf(technology);
  const [xors, andOrs] = (['xor', 'andOr22'] as const).map((form) =>
    target.recipes(form).map(([cheapest]) => cheapest),
  );
  // A polarity has one bit for each input, and then the output's. The row's bits are the selector's inputs 0 and 2.
  const leastWith = (firsts: readonly Recipe[], outputBit: number): number =>
    Math.min(
      ...firsts.flatMap((first) =>
        andOrs
          .filter(({ polarity }) => (polarity & 0b101) === 0b101 * ((first.polarity >> outputBit) & 1))
          .map((selector) => first.cost + selector.cost),
      ),
    );
  return leastWith(xors, 2) < leastWith(andOrs, 4);
}

export interface FullAdderRecipe {
  readonly use: 'delay' | 'balanced' | 'area';
  readonly cells: readonly string[];
  readonly area: number;
  /** From the slowest input, in ns, into a typical load. */
  readonly sumDelayNs: number;
  readonly carryDelayNs: number;
}

export function bestFullAdders(technology: Technology): FullAdderRecipe[] {
  const target = targetOf(technology);
  const areaWeights = [
    ['delay', 0.1],
    ['balanced', 1],
    ['area', 100],
  ] as const;
  return areaWeights.map(([use, areaWeight]) => {
    const { recipe, delays } = typicalRecipe(target, 'fullAdder', areaWeight);
    const cells = recipe.gates.map((gate) => target.library.types[gate.type].cell);
    const slowest = (output: number): number => Math.max(...delays.map((row) => row[output]));
    const area = cells.reduce((total, cell) => total + cell.area, 0);
    return { use, cells: cells.map((cell) => cell.name), area, sumDelayNs: slowest(0), carryDelayNs: slowest(1) };
  });
}

function typicalRecipe(target: MappingTarget, kind: MacroKind, areaWeight: number): Typical {
  const { scale } = target;
  const [recipe] = target.usualRecipes(kind, areaWeight);
  const [inputs, outputs] = [range(inputCountOf(kind)), range(recipe.outputs.length)];
  const usual = usualSituation(inputs.length, outputs.length, areaWeight);
  const delays = inputs.map((from) =>
    outputs.map((to) => {
      const rated = recipe.rating[outputs.length + from * (1 + outputs.length) + 1 + to];
      return Math.max(0.1 * scale.delay, rated + recipe.rating[to] * (usual.loads[to] - RATED_LOAD) * scale.load);
    }),
  );
  return { recipe, delays };
}
