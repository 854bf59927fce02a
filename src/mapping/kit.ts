import type { Technology } from '../liberty/library.js';
import { cached, digestOf } from '../support/cache.js';
import { GateLibrary } from './gates/gate-types.js';
import { type Scale, scaleOf } from './gates/scale.js';
import type { RecipeBook } from './recipes/recipe.js';
import { learnRecipes } from './recipes/recipe-book.js';
import { TestBench } from './recipes/test-bench.js';

/** All that mapping knows of a technology. */
export interface Kit {
  readonly library: GateLibrary;
  readonly scale: Scale;
  readonly recipes: RecipeBook;
}

const kits = new WeakMap<Technology, Kit>();

/** `known` spares a worker thread from learning the recipes again. */
export function kitOf(technology: Technology, known?: RecipeBook): Kit {
  let kit = kits.get(technology);
  if (kit === undefined) {
    const library = new GateLibrary(technology);
    const scale = scaleOf(library);
    const { usable, wireCapacitance } = technology;
    const key = digestOf(technology.library.digest, JSON.stringify([usable.map((cell) => cell.name), wireCapacitance]));
    const learn = (): RecipeBook => learnRecipes(new TestBench(library, scale));
    const code = ['mapping/gates', 'mapping/network', 'mapping/recipes', 'liberty'];
    kit = { library, scale, recipes: known ?? cached('recipes', key, learn, code) };
    kits.set(technology, kit);
  }
  return kit;
}
