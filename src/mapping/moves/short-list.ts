// Exact pricing is slow, so recipes are first ranked by their linear ratings, without regard to edges.
import type { Draft } from '../draft.js';
import { exponential, roughExponential } from '../network/exponential.js';
import { MOST_PATCH_NETS } from '../network/patch.js';
import type { PatchPricer } from '../network/patch-pricer.js';
import type { PackedRecipes } from '../packed-recipes.js';
import { placeRecipe, type Recipe } from '../recipes/recipe.js';
import { RATED_LOAD, RATED_SLEW } from '../recipes/test-bench.js';
import { FLOAT_ZERO } from '../quick.js';

const MOST_LISTED = 16;
const MOST_INPUTS = 6;

/** Fields of a source: its weight, how fast that grows with load, the others' paths, their growth, and its area. */
const WEIGHT = 0;
const GROWTH = 1;
const OTHERS = 2;
const OTHERS_PER_LOAD = 3;
const AREA = 4;
const FIELDS = 5;

/** Collects ways to fill the open window, whose terminals are the recipes' outputs, and prices the likeliest. */
export class ShortList {
  /** The patch's nets for the inputs of the recipes that are offered next. */
  readonly inputs = new Int32Array(MOST_INPUTS);
  /** The patch's `invertedSources` for them. */
  invertedSources = 0;
  /** What the winner of `settle` costs. It is left in the window's patch, and its nets in `inputs`. */
  cost = FLOAT_ZERO;
  private length = 0;
  private capacity = 0;
  private bound = Infinity;
  /** The estimate that a recipe must beat to be listed. */
  private cutOff = Infinity;
  private readonly pricer: PatchPricer;
  private readonly recipes: Recipe[] = [];
  private readonly estimates = new Float64Array(MOST_LISTED);
  private readonly surcharges = new Float64Array(MOST_LISTED);
  private readonly inversions = new Int32Array(MOST_LISTED);
  private readonly inputCounts = new Int32Array(MOST_LISTED);
  private readonly listedInputs = new Int32Array(MOST_LISTED * MOST_INPUTS);
  private readonly sources = new Float64Array(FIELDS * MOST_PATCH_NETS);
  /** For each terminal: the weight onward, and the load beyond the rated one. */
  private readonly terminals = new Float64Array(4);
  private readonly nets = new Int32Array(64);
  private worst = 0;

  constructor(private readonly draft: Draft) {
    this.pricer = draft.window.pricer;
  }

  /** Only what costs less than `bound` is of interest. */
  begin(capacity: number, bound: number): void {
    const { pricer } = this;
    const { scale } = this.draft.target;
    const { sources, terminals } = this;
    this.length = 0;
    this.capacity = Math.min(capacity, MOST_LISTED);
    this.bound = bound;
    this.cutOff = Infinity;
    const perSlew = scale.delayPerSlew * pricer.rate;
    for (let index = 0; index < pricer.sourceCount; index++) {
      const { rise, fall, others, area } = pricer.sources[index];
      const slewPerLoad = (rise.slewPerLoad + fall.slewPerLoad) / 2;
      const slew = (rise.slew + fall.slew) / 2 - RATED_SLEW * scale.slew;
      const at = FIELDS * index;
      sources[at + WEIGHT] = ((rise.weight + fall.weight) / 2) * exponential(slew * perSlew);
      sources[at + GROWTH] = ((rise.delayPerLoad + fall.delayPerLoad) / 2) * pricer.rate + slewPerLoad * perSlew;
      sources[at + OTHERS] = rise.weight * others.rise.onward + fall.weight * others.fall.onward;
      sources[at + OTHERS_PER_LOAD] = slewPerLoad * (others.rise.costPerSlew + others.fall.costPerSlew);
      sources[at + AREA] = area * pricer.areaPrice;
    }
    terminals.fill(0);
    for (let index = 0; index < pricer.terminalCount; index++) {
      const { rise, fall } = pricer.terminals[index];
      const slew = scale.slew - (rise.slew + fall.slew) / 2;
      terminals[2 * index] = (rise.onward + fall.onward) * exponential(1.3 * slew * perSlew);
      terminals[2 * index + 1] = (rise.load + fall.load) / 2 - RATED_LOAD * scale.load;
    }
  }

  /** Offers the recipes of one polarity, which read `inputs`. */
  offer({ recipes, figures, stride }: PackedRecipes, inputCount: number, surcharge: number): void {
    const { inputs, sources, terminals, pricer } = this;
    const { rate, areaPrice, terminalCount } = pricer;
    let fixed = surcharge;
    for (let pin = 0; pin < inputCount; pin++) fixed += sources[FIELDS * inputs[pin] + AREA];
    for (let index = 0, start = 0; start < figures.length; index++, start += stride) {
      const floor = fixed + areaPrice * figures[start];
      const room = this.cutOff - floor;
      if (floor >= this.bound || room <= 0) return;
      const first = figures[start + 1] * terminals[1];
      const second = terminalCount > 1 ? figures[start + 2] * terminals[3] : 0;
      let paths = 0;
      let at = start + 1 + terminalCount;
      for (let pin = 0; pin < inputCount && paths < room; pin++, at += 1 + terminalCount) {
        const source = FIELDS * inputs[pin];
        const load = figures[at];
        let onward = terminals[0] * roughExponential((figures[at + 1] + first) * rate);
        if (terminalCount > 1) onward += terminals[2] * roughExponential((figures[at + 2] + second) * rate);
        const others = sources[source + OTHERS];
        const growth = exponential(sources[source + GROWTH] * load);
        paths +=
          growth * (sources[source + WEIGHT] * onward + others) - others + sources[source + OTHERS_PER_LOAD] * load;
      }
      if (paths < room) this.list(recipes[index], inputCount, floor, paths, surcharge);
    }
  }

  /** Prices the listed recipes exactly, and returns the best if it beats the bound. */
  settle(owner: number): Recipe | undefined {
    const { window } = this.draft;
    let best = -1;
    this.cost = this.bound;
    for (let entry = 0; entry < this.length; entry++) {
      this.lay(entry, owner);
      const cost = this.surcharges[entry] + window.price(this.cost - this.surcharges[entry]);
      if (cost < this.cost) {
        this.cost = cost;
        best = entry;
      }
    }
    if (best < 0) return undefined;
    this.lay(best, owner);
    for (let pin = 0; pin < MOST_INPUTS; pin++) this.inputs[pin] = this.listedInputs[best * MOST_INPUTS + pin];
    return this.recipes[best];
  }

  private lay(entry: number, owner: number): void {
    const { nets } = this;
    const { window, target } = this.draft;
    const recipe = this.recipes[entry];
    const patch = window.newPatch();
    patch.invertedSources = this.inversions[entry];
    for (let pin = 0; pin < MOST_INPUTS; pin++) nets[pin] = this.listedInputs[entry * MOST_INPUTS + pin];
    placeRecipe(patch, target.library.types, recipe, owner, nets, this.inputCounts[entry]);
    for (let output = 0; output < recipe.outputs.length; output++) patch.feeds[output] = nets[recipe.outputs[output]];
  }

  private list(recipe: Recipe, inputCount: number, floor: number, paths: number, surcharge: number): void {
    const { estimates } = this;
    // The ratings' errors repeat, so a little noise lets every near miss be priced sooner or later.
    const noise = this.draft.random.fraction();
    const doubt = this.draft.window.costDoubt * this.pricer.areaPrice * recipe.cost;
    const estimate = floor + paths * (1 + 0.5 * noise) + doubt * noise;
    if (estimate >= this.cutOff) return;
    const entry = this.length < this.capacity ? this.length++ : this.worst;
    this.recipes[entry] = recipe;
    estimates[entry] = estimate;
    this.surcharges[entry] = surcharge;
    this.inputCounts[entry] = inputCount;
    this.inversions[entry] = this.invertedSources;
    for (let pin = 0; pin < inputCount; pin++) this.listedInputs[entry * MOST_INPUTS + pin] = this.inputs[pin];
    this.worst = 0;
    for (let other = 1; other < this.length; other++) if (estimates[other] > estimates[this.worst]) this.worst = other;
    if (this.length === this.capacity) this.cutOff = estimates[this.worst];
  }
}
