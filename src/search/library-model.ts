import type { MacroKind } from '../arithmetic/circuit.js';
import type { DelayModel } from '../arithmetic/delay-model.js';
import type { Technology } from '../liberty/library.js';
import { range } from '../mapping/gates/truth-table.js';
import { type Kit, kitOf } from '../mapping/kit.js';
import { inputCountOf } from '../mapping/recipes/forms.js';
import type { Recipe } from '../mapping/recipes/recipe.js';
import { RATED_LOAD } from '../mapping/recipes/test-bench.js';
import { usualSituation } from '../mapping/usual-situation.js';

interface Typical {
  readonly recipe: Recipe;
  /** By input, then output. */
  readonly delays: number[][];
}

const models = new WeakMap<Kit, Map<number, DelayModel>>();

/** The figures of the recipes that would typically be chosen. `thrift` weighs area: 1 is for area x delay. */
export function delayModelOf(technology: Technology, thrift = 1): DelayModel {
  const kit = kitOf(technology);
  const rounded = 2 ** Math.round(Math.log2(thrift));
  const known = models.get(kit) ?? models.set(kit, new Map()).get(kit)!;
  return known.get(rounded) ?? known.set(rounded, modelOf(kit, rounded)).get(rounded)!;
}

function modelOf(kit: Kit, thrift: number): DelayModel {
  const known = new Map<MacroKind, Typical>();
  const typical = (kind: MacroKind): Typical =>
    known.get(kind) ?? known.set(kind, typicalRecipe(kit, kind, thrift)).get(kind)!;
  const { delay, load, delayPerLoad, slewPerLoad, delayPerSlew } = kit.scale;
  const perSink = load * (delayPerLoad + slewPerLoad * delayPerSlew);
  return {
    delay: (kind, input, output) => typical(kind).delays[input][output],
    area: (kind) => typical(kind).recipe.cost,
    // A gate drives a few sinks itself; beyond them, a buffer tree costs about a stage for each factor of four.
    fanoutDelay: (sinks) => (sinks <= 1 ? 0 : Math.min(0.7 * perSink * (sinks - 1), 0.5 * delay * Math.log2(sinks))),
  };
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
  const kit = kitOf(technology);
  const thrifts = [
    ['delay', 0.1],
    ['balanced', 1],
    ['area', 100],
  ] as const;
  return thrifts.map(([use, thrift]) => {
    const { recipe, delays } = typicalRecipe(kit, 'fullAdder', thrift);
    const cells = recipe.gates.map((gate) => kit.library.types[gate.type].cell);
    const slowest = (output: number): number => Math.max(...delays.map((row) => row[output]));
    const area = cells.reduce((total, cell) => total + cell.area, 0);
    return { use, cells: cells.map((cell) => cell.name), area, sumDelayNs: slowest(0), carryDelayNs: slowest(1) };
  });
}

function typicalRecipe(kit: Kit, kind: MacroKind, thrift: number): Typical {
  const { scale } = kit;
  const [recipe] = kit.usualRecipes(kind, thrift);
  const [inputs, outputs] = [range(inputCountOf(kind)), range(recipe.outputs.length)];
  const usual = usualSituation(inputs.length, outputs.length, thrift);
  const delays = inputs.map((from) =>
    outputs.map((to) => {
      const rated = recipe.rating[outputs.length + from * (1 + outputs.length) + 1 + to];
      return Math.max(0.1 * scale.delay, rated + recipe.rating[to] * (usual.loads[to] - RATED_LOAD) * scale.load);
    }),
  );
  return { recipe, delays };
}
