import type { RatedRecipe } from './recipes/recipe.js';

/** The recipes of one polarity, the cheapest first, with each one's cost and rating side by side in one array. */
export class PackedRecipes {
  readonly figures: Float64Array;
  readonly stride: number;
  readonly leastCost: number;

  constructor(readonly recipes: readonly RatedRecipe[]) {
    this.figures = Float64Array.from(recipes.flatMap(({ cost, rating }) => [cost, ...rating]));
    this.stride = 1 + recipes[0].rating.length;
    this.leastCost = recipes[0].cost;
  }
}
