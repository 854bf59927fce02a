// Learns a library's recipes: of all covers of a macro, it keeps for each polarity the few that between them are
// nearly the best in every one of many random situations.
import { Random } from '../../support/random.js';
import { countBits, range } from '../gates/truth-table.js';
import { coversOf } from './covers.js';
import { type Form, inputCountOf } from './forms.js';
import { costOf, imageUnder, keyOf, polarityUnder, symmetriesOf, truthsOf, withPolarity } from './recipe.js';
import type { Recipe, RecipesByPolarity, Symmetry } from './recipe.js';
import { randomSituation, type MacroSituation, type TestBench } from './test-bench.js';

const SCREENING_SITUATIONS = 24;
const SITUATIONS = 48;
/** Wide forms have many polarities and few recipes for each. */
const FEW_SITUATIONS = 10;
const SHORT_LISTS = 5;
const SHORT_LIST_LENGTH = 16;
const MOST_RECIPES = 14;
/** A recipe must gain this much delay, in the library's scale and averaged over the situations, to earn its place. */
const LEAST_GAIN = 0.002;
/** Wide gates have so many pin orders that they are left to sizing. */
const MOST_IMAGES = 6;
const MOST_SIZES = 16;

export function learnRecipes(form: Form, bench: TestBench): RecipesByPolarity {
  const [inputCount, outputCount] = [inputCountOf(form), truthsOf(form).length];
  const random = new Random(inputCount);
  const situations = range(inputCount > 3 ? FEW_SITUATIONS : SITUATIONS).map(() =>
    randomSituation(random, inputCount, outputCount),
  );
  const symmetries = symmetriesOf(form);
  const covers = coversOf(form, bench.library);
  const polarities = range(1 << (inputCount + outputCount));
  const screened = polarities.flatMap((polarity) =>
    winnersOf(
      covers.filter((recipe) => recipe.polarity === polarity),
      situations.slice(0, SCREENING_SITUATIONS),
      bench,
    ),
  );
  const cores = distinct(
    distinct(screened).flatMap((recipe) => images(recipe, symmetries, 1 + Number(inputCount <= 3))),
  );

  const byPolarity: Recipe[][] = polarities.map(() => []);
  for (const polarity of polarities) {
    if (byPolarity[polarity].length > 0) continue;
    const candidates = nearest(cores, polarity).map((core) => withPolarity(core, polarity, inputCount, bench.library));
    const winners = winnersOf(candidates, situations, bench).map((winner, at) => {
      bench.enter(situations[at]);
      return tune(winner, bench);
    });
    const cheapest = candidates.reduce((best, recipe) => (recipe.cost < best.cost ? recipe : best));
    const keeping = symmetries.filter((symmetry) => polarityUnder(symmetry, polarity) === polarity);
    for (const recipe of select(distinct([...winners, cheapest]), keeping, situations, bench)) {
      for (const image of images(recipe, symmetries, inputCount <= 3 ? MOST_IMAGES : 2))
        byPolarity[image.polarity].push(image);
    }
  }
  return byPolarity.map((recipes) =>
    distinct(recipes)
      .sort((one, other) => one.cost - other.cost)
      .map((recipe) => ({ ...recipe, rating: bench.rate(recipe, inputCount) })),
  );
}

/** The best recipe in each situation. A few situations, each at several prices of area, first make a short list. */
function winnersOf(recipes: readonly Recipe[], situations: readonly MacroSituation[], bench: TestBench): Recipe[] {
  const shortList = new Set<Recipe>();
  for (const situation of situations.slice(0, SHORT_LISTS)) {
    bench.enter(situation);
    const delays = recipes.map((recipe) => bench.delay(recipe));
    for (const worth of [0.04, 0.3, 2]) {
      const scores = Float64Array.from(delays, (delay, at) => delay + (worth * recipes[at].cost) / bench.scale.area);
      const cut = scores.toSorted()[SHORT_LIST_LENGTH] ?? Infinity;
      recipes.forEach((recipe, at) => scores[at] > cut || shortList.add(recipe));
    }
  }
  const listed = [...shortList];
  return situations.flatMap((situation) => {
    bench.enter(situation);
    const scores = listed.map((recipe) => bench.score(recipe));
    return listed[Math.max(0, scores.indexOf(Math.min(...scores)))] ?? [];
  });
}

/** Those that need few inverters to fit a polarity; and single gates, which can afford more. */
function nearest(cores: readonly Recipe[], polarity: number): Recipe[] {
  const distances = cores.map((core) => countBits(core.polarity ^ polarity));
  const reach = 1 + distances.reduce((least, distance) => Math.min(least, distance));
  return cores.filter((core, at) => distances[at] <= reach || core.gates.length === 1);
}

function distinct(recipes: readonly Recipe[]): Recipe[] {
  return [...new Map([...new Set(recipes)].map((recipe) => [keyOf(recipe), recipe])).values()];
}

/** At most `most` for each polarity, spread over the symmetries. */
function images(recipe: Recipe, symmetries: readonly Symmetry[], most: number): Recipe[] {
  const byPolarity = new Map<number, Symmetry[]>();
  for (const symmetry of symmetries) {
    const polarity = polarityUnder(symmetry, recipe.polarity);
    byPolarity.set(polarity, [...(byPolarity.get(polarity) ?? []), symmetry]);
  }
  return [...byPolarity.values()].flatMap((all) =>
    all.filter((_, at) => at % Math.ceil(all.length / most) === 0).map((symmetry) => imageUnder(symmetry, recipe)),
  );
}

/** Gives each gate its best size and pin order. */
function tune(start: Recipe, bench: TestBench): Recipe {
  const { library } = bench;
  let best = start;
  let bestScore = bench.score(best);
  for (let index = start.gates.length - 1; index >= 0; index--) {
    const { type, inputs } = best.gates[index];
    const matches = library.alternatives(library.types[type]);
    for (const match of matches.filter((_, at) => at % Math.ceil(matches.length / MOST_SIZES) === 0)) {
      const gates = best.gates.with(index, { type: match.type.id, inputs: match.feeds.map((feed) => inputs[feed]) });
      const recipe = { polarity: best.polarity, cost: costOf(gates, library), gates, outputs: best.outputs };
      const score = bench.score(recipe);
      if (score < bestScore - 1e-9) [best, bestScore] = [recipe, score];
    }
  }
  return best;
}

/** Greedily, starting from the cheapest. A recipe counts with its images, since they come with it. */
function select(
  recipes: readonly Recipe[],
  symmetries: readonly Symmetry[],
  situations: readonly MacroSituation[],
  bench: TestBench,
): Recipe[] {
  const families = recipes.map((recipe) => images(recipe, symmetries, MOST_IMAGES));
  const scores: number[][] = recipes.map(() => []);
  for (const situation of situations) {
    bench.enter(situation);
    families.forEach((family, at) => scores[at].push(Math.min(...family.map((image) => bench.score(image)))));
  }
  const total = (values: readonly number[]): number => values.reduce((sum, value) => sum + value, 0);
  const indices = range(recipes.length);
  const first = indices.toSorted((x, y) => recipes[x].cost - recipes[y].cost || total(scores[x]) - total(scores[y]))[0];
  const chosen = [first];
  let reached = scores[first];
  while (chosen.length < MOST_RECIPES) {
    const gains = scores.map((row) => total(row.map((score, at) => Math.max(0, reached[at] - score))));
    const next = gains.indexOf(Math.max(...gains));
    if (!(gains[next] > LEAST_GAIN * situations.length)) break;
    chosen.push(next);
    reached = reached.map((score, at) => Math.min(score, scores[next][at]));
  }
  return chosen.map((index) => recipes[index]);
}
