import type { Technology } from '../liberty/library.js';
import { cached, digestOf } from '../support/cache.js';
import { GateLibrary } from './gates/gate-types.js';
import { type Scale, scaleOf } from './gates/scale.js';
import type { Form } from './recipes/forms.js';
import { learnShelf } from './recipes/learning.js';
import type { RecipeShelf } from './recipes/recipe.js';
import { TestBench } from './recipes/test-bench.js';

const LEARNING_CODE = ['mapping/gates', 'mapping/recipes'];

/** All that mapping knows of a technology. */
export class Kit {
  readonly library: GateLibrary;
  readonly scale: Scale;
  private readonly digest: string;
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
}

const kits = new WeakMap<Technology, Kit>();

export function kitOf(technology: Technology): Kit {
  return kits.get(technology) ?? kits.set(technology, new Kit(technology)).get(technology)!;
}
