import type { Technology } from '../formats/liberty/library.js';
import { cached, digestOf } from '../support/cache.js';
import { GateLibrary, type GateType } from './gates/gate-types.js';
import { type Scale, scaleOf } from './gates/scale.js';
import { PackedRecipes } from './packed-recipes.js';
import { type Form, inputCountOf } from './recipes/forms.js';
import { learnRecipes } from './recipes/learning.js';
import type { RatedRecipe, RecipesByPolarity } from './recipes/recipe.js';
import { TestBench } from './recipes/test-bench.js';
import { usefulRepeaters } from './repeaters.js';
import { usualSituation } from './usual-situation.js';

const LEARNING_CODE = ['mapping/gates', 'mapping/recipes'];

/** All that mapping knows of a technology. */
export class MappingTarget {
  readonly library: GateLibrary;
  readonly scale: Scale;
  /** Those worth trying in a buffer tree, the cheapest first. */
  readonly inverters: readonly GateType[];
  readonly buffers: readonly GateType[];
  private readonly digest: string;
  private readonly usual = new Map<string, RatedRecipe[]>();
  private readonly packed = new Map<Form, PackedRecipes[]>();
  private readonly learnt = new Map<Form, RecipesByPolarity>();

  private lighter?: MappingTarget;

  /** Given `whole`, it is that target without the recipes that have large adder cells. */
  constructor(
    technology: Technology,
    private readonly whole?: MappingTarget,
  ) {
    this.library = whole?.library ?? new GateLibrary(technology);
    this.scale = scaleOf(this.library);
    const bench = new TestBench(this.library, this.scale);
    this.inverters = usefulRepeaters(this.library.inverters, bench);
    this.buffers = usefulRepeaters(this.library.buffers, bench);
    // Recipes depend only on the compiled gates, so they outlast changes to other cells and to the Liberty reader.
    const { types, tables } = this.library;
    const gates = types.map(({ truths, cost, loads, timing }) => [truths, cost, loads, JSON.stringify(timing)].join());
    this.digest = digestOf(JSON.stringify(this.scale), ...gates, new Uint8Array(tables.numbers.buffer));
  }

  /** Whether a full adder would typically be, or hold, a large adder cell. */
  favoursLargeAdders(areaWeight: number): boolean {
    return this.holdsLargeAdder(this.usualRecipes('fullAdder', areaWeight)[0]);
  }

  /** The same gates by the same numbers, but no recipe has a full adder or a three-input XOR if others will do. */
  get withoutLargeAdders(): MappingTarget {
    return (this.lighter ??= new MappingTarget(this.library.technology, this));
  }

  /** Learnt when first asked for, and then kept on disk. */
  recipes(form: Form): RecipesByPolarity {
    let byPolarity = this.learnt.get(form);
    if (byPolarity === undefined) {
      const learn = (): RecipesByPolarity => learnRecipes(form, new TestBench(this.library, this.scale));
      byPolarity =
        this.whole?.recipes(form).map((recipes) => this.ofSmallCells(recipes)) ??
        cached('recipes', `${this.digest} ${form}`, learn, LEARNING_CODE);
      this.learnt.set(form, byPolarity);
    }
    return byPolarity;
  }

  /** The same, packed for the moves' inner loop. */
  packedRecipes(form: Form): readonly PackedRecipes[] {
    let packedRecipes = this.packed.get(form);
    if (packedRecipes === undefined)
      this.packed.set(form, (packedRecipes = this.recipes(form).map((recipes) => new PackedRecipes(recipes))));
    return packedRecipes;
  }

  /** For each polarity the recipe that would typically be chosen, the best first. `areaWeight` is 1 for area x delay. */
  usualRecipes(form: Form, areaWeight: number): readonly RatedRecipe[] {
    const octave = Math.round(Math.log2(areaWeight));
    const key = `${form} ${octave}`;
    if (!this.usual.has(key)) {
      const bench = new TestBench(this.library, this.scale);
      const byPolarity = this.recipes(form);
      bench.enter(usualSituation(inputCountOf(form), byPolarity[0][0].outputs.length, 2 ** octave));
      const ranked = (recipes: readonly RatedRecipe[]): RatedRecipe[] =>
        recipes
          .map((recipe) => ({ recipe, score: bench.score(recipe) }))
          .sort((one, other) => one.score - other.score)
          .map(({ recipe }) => recipe);
      this.usual.set(key, ranked(byPolarity.map((recipes) => ranked(recipes)[0])));
    }
    return this.usual.get(key)!;
  }

  private holdsLargeAdder({ gates }: RatedRecipe): boolean {
    return gates.some(({ type }) => isLargeAdder(this.library.types[type]));
  }

  private ofSmallCells(recipes: readonly RatedRecipe[]): readonly RatedRecipe[] {
    const small = recipes.filter((recipe) => !this.holdsLargeAdder(recipe));
    return small.length > 0 ? small : recipes;
  }
}

const PARITIES_OF_THREE = [0b10010110n, 0b01101001n];

const isLargeAdder = ({ inputCount, truths }: GateType): boolean =>
  inputCount === 3 && truths.some((truth) => PARITIES_OF_THREE.includes(truth));

const targets = new WeakMap<Technology, MappingTarget>();

export function targetOf(technology: Technology): MappingTarget {
  return targets.get(technology) ?? targets.set(technology, new MappingTarget(technology)).get(technology)!;
}
