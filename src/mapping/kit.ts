import type { Technology } from '../liberty/library.js';
import { cached, digestOf } from '../support/cache.js';
import { GateLibrary } from './gates/gate-types.js';
import { type Scale, scaleOf } from './gates/scale.js';
import { Rack } from './rack.js';
import { type Form, inputCountOf } from './recipes/forms.js';
import { learnShelf } from './recipes/learning.js';
import type { RatedRecipe, RecipeShelf } from './recipes/recipe.js';
import { TestBench } from './recipes/test-bench.js';
import { usualSituation } from './usual-situation.js';

const LEARNING_CODE = ['liberty', 'mapping/gates', 'mapping/network', 'mapping/recipes'];

/** All that mapping knows of a technology. */
export class Kit {
  readonly library: GateLibrary;
  readonly scale: Scale;
  private readonly digest: string;
  private readonly usual = new Map<string, RatedRecipe[]>();
  private readonly packed = new Map<Form, Rack[]>();
  private readonly shelves = new Map<Form, RecipeShelf>();

  constructor(technology: Technology) {
    const { library, usable, wireCapacitance } = technology;
    this.library = new GateLibrary(technology);
    this.scale = scaleOf(this.library);
    const conditions = [usable.map((cell) => cell.name), wireCapacitance];
    this.digest = digestOf(library.digest, JSON.stringify(conditions));
  }

  /** Learnt when first asked for, and then kept on disk. */
  recipes(form: Form): RecipeShelf {
    let shelf = this.shelves.get(form);
    if (shelf === undefined) {
      const learn = (): RecipeShelf => learnShelf(form, new TestBench(this.library, this.scale));
      this.shelves.set(form, (shelf = cached('recipes', `${this.digest} ${form}`, learn, LEARNING_CODE)));
    }
    return shelf;
  }

  /** The same, packed for the moves' inner loop. */
  racks(form: Form): readonly Rack[] {
    let racks = this.packed.get(form);
    if (racks === undefined) this.packed.set(form, (racks = this.recipes(form).map((recipes) => new Rack(recipes))));
    return racks;
  }

  /** For each polarity the recipe that would typically be chosen, the best first. `thrift` is 1 for area x delay. */
  usualRecipes(form: Form, thrift: number): readonly RatedRecipe[] {
    const octave = Math.round(Math.log2(thrift));
    const key = `${form} ${octave}`;
    if (!this.usual.has(key)) {
      const bench = new TestBench(this.library, this.scale);
      const shelf = this.recipes(form);
      bench.enter(usualSituation(inputCountOf(form), shelf[0][0].outputs.length, 2 ** octave));
      const ranked = (recipes: readonly RatedRecipe[]): RatedRecipe[] =>
        recipes
          .map((recipe) => ({ recipe, score: bench.score(recipe) }))
          .sort((one, other) => one.score - other.score)
          .map(({ recipe }) => recipe);
      this.usual.set(key, ranked(shelf.map((recipes) => ranked(recipes)[0])));
    }
    return this.usual.get(key)!;
  }
}

const kits = new WeakMap<Technology, Kit>();

export function kitOf(technology: Technology): Kit {
  return kits.get(technology) ?? kits.set(technology, new Kit(technology)).get(technology)!;
}
