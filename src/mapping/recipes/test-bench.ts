import type { Random } from '../../support/random.js';
import type { GateLibrary } from '../gates/gate-types.js';
import type { Scale } from '../gates/scale.js';
import { range } from '../gates/truth-table.js';
import { Patch } from '../network/patch.js';
import { PatchPricer } from '../network/patch-pricer.js';
import { placeRecipe, type Recipe } from './recipe.js';

/** A place that a macro might find itself in. Times and loads are in the library's scale. */
export interface MacroSituation {
  readonly arrivals: readonly number[];
  readonly drives: readonly number[];
  readonly tails: readonly number[];
  readonly loads: readonly number[];
  /** The delay that one unit of area is worth. */
  readonly areaWorth: number;
}

const TAU = 0.25;
/** So early that no path from there counts. */
const LONG_BEFORE = -30;
/** The output load, in the library's scale, and the input slew at which a recipe is rated. */
export const RATED_LOAD = 2;
export const RATED_SLEW = 0.9;

export function randomSituation(random: Random, inputCount: number, outputCount: number): MacroSituation {
  const between = (low: number, high: number): number => low * (high / low) ** random.fraction();
  const spread = between(0.7, 4);
  return {
    arrivals: range(inputCount).map(() => spread * random.fraction()),
    drives: range(inputCount).map(() => between(0.4, 2)),
    tails: range(outputCount).map(() => spread * random.fraction()),
    loads: range(outputCount).map(() => between(1, outputCount === 1 ? 9 : 4)),
    areaWorth: between(0.03, 3),
  };
}

/** Times one recipe at a time between model drivers and loads. */
export class TestBench {
  private readonly pricer: PatchPricer;
  private readonly patch = new Patch();
  private readonly nets = new Int32Array(64);
  private areaWorth = 0;

  constructor(
    readonly library: GateLibrary,
    readonly scale: Scale,
  ) {
    this.pricer = new PatchPricer(library);
    this.pricer.rate = 1 / (TAU * scale.delay);
  }

  enter({ arrivals, drives, tails, loads, areaWorth }: MacroSituation): void {
    const { pricer, scale } = this;
    this.areaWorth = areaWorth / scale.area;
    pricer.sourceCount = arrivals.length;
    pricer.terminalCount = tails.length;
    arrivals.forEach((arrival, input) => {
      for (const edge of [pricer.sources[input].rise, pricer.sources[input].fall]) {
        edge.weight = Math.exp(arrival / TAU);
        edge.slew = (drives[input] > 0 ? 0.7 : RATED_SLEW) * scale.slew;
        edge.delayPerLoad = drives[input] * scale.delayPerLoad;
        edge.slewPerLoad = drives[input] * scale.slewPerLoad;
      }
    });
    tails.forEach((tail, output) => {
      pricer.terminals[output].sinkCount = 1;
      for (const edge of [pricer.terminals[output].rise, pricer.terminals[output].fall]) {
        edge.onward = Math.exp(tail / TAU) / 2;
        edge.load = loads[output] * scale.load;
        edge.slew = scale.slew;
        edge.growth = 1.3 * scale.delayPerSlew * pricer.rate;
      }
    });
  }

  /** Smooth delay, its load on the drivers and its slew at the sinks included. */
  delay(recipe: Recipe): number {
    const { pricer, nets } = this;
    const patch = this.patch.clear(pricer.sourceCount, pricer.terminalCount);
    for (let input = 0; input < pricer.sourceCount; input++) nets[input] = input;
    placeRecipe(patch, this.library.types, recipe, 0, nets, pricer.sourceCount);
    for (let output = 0; output < pricer.terminalCount; output++) patch.feeds[output] = nets[recipe.outputs[output]];
    return TAU * Math.log(pricer.price(patch));
  }

  /** The figures of `RatedRecipe.rating`. It leaves the bench in another situation. */
  rate(recipe: Recipe, inputCount: number): number[] {
    const { scale, library } = this;
    const inputs = range(inputCount);
    const outputs = range(recipe.outputs.length);
    const delay = (from: number | undefined, to: number, load: number): number => {
      this.enter({
        arrivals: inputs.map((input) => (input === (from ?? input) ? 0 : LONG_BEFORE)),
        drives: inputs.map(() => 0),
        tails: outputs.map((output) => (output === to ? 0 : LONG_BEFORE)),
        loads: outputs.map((output) => (output === to ? load : RATED_LOAD)),
        areaWorth: 0,
      });
      return scale.delay * this.delay(recipe);
    };
    const loads = inputs.map(() => 0);
    for (const gate of recipe.gates) {
      const { loads: pins } = library.types[gate.type];
      gate.inputs.forEach((net, slot) => net < inputCount && (loads[net] += (pins[3 * slot] + pins[3 * slot + 1]) / 2));
    }
    return [
      ...outputs.map((to) => (delay(undefined, to, 4) - delay(undefined, to, 1)) / (3 * scale.load)),
      ...inputs.flatMap((from) => [loads[from], ...outputs.map((to) => delay(from, to, RATED_LOAD))]),
    ];
  }

  score(recipe: Recipe): number {
    return this.delay(recipe) + this.areaWorth * recipe.cost;
  }
}
