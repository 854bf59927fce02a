// The cost of a prefix adder, quick enough to anneal. As in Roy, Choudhury, Puri and Pan, "Towards Optimal
// Performance-Area Trade-Off in Adders by Synthesis of Parallel Prefix Structures", a graph is the set of its groups:
// each group extends the next shorter one with the same top column, and the group that completes it is implied.
import type { MacroKind } from '../circuit.js';
import type { DelayModel } from '../delay-model.js';
import type { Profile } from './columns.js';
import { graphFromSplit } from './prefix-graph.js';
import type { LingSum, PrefixGraph } from './prefix-graph.js';

/** For each top column: the low ends of the groups that it asks for, whether its carry is selected, and its Ling form. */
export interface PrefixPlan {
  readonly lows: number[][];
  readonly selected: boolean[];
  readonly ling: (LingSum | undefined)[];
}

export interface AdderSetting {
  /** One entry for each column of the adder. */
  readonly profile: Profile;
  readonly tails: readonly number[];
  /** The delay that one unit of area is worth. */
  readonly areaWorth: number;
  /** Scales the model's cost of fan-out. */
  readonly loading: number;
  readonly deadline?: Deadline;
}

/** Delay past `time`, tails included, costs `penalty` times as much again. */
export interface Deadline {
  readonly time: number;
  readonly penalty: number;
}

/** Paths this many joins short of the longest still count a little, since sizing must pay for them too. */
const SOFTNESS = 0.2;
/** The share of a multiplexer's typical delay that is left once its select comes in both polarities. */
const DUAL_RAIL = 0.75;

export class PrefixModel {
  /** Columns that have a carry. */
  readonly width: number;
  /** The groups of the plan last costed, by top column: their low ends, falling to 0. */
  readonly groups: number[][];
  private readonly tau: number;
  /** What the weights leave out of each path's delay. */
  private readonly origin: number;
  private readonly generateSinks: Int32Array;
  private readonly propagateSinks: Int32Array;
  private readonly generates: Float64Array;
  private readonly propagates: Float64Array;
  private readonly selects: Uint8Array;
  /** The plan's Ling forms, for the columns whose first join is with the lone column below. */
  private readonly ling: (LingSum | undefined)[];
  private readonly fanouts: Float64Array;
  private readonly inputs: Float64Array;
  private readonly outputs: Float64Array;
  private readonly weights: Record<'and' | 'xor' | 'mux' | 'through' | 'past' | 'ripple' | 'start', number>;
  private readonly areas: Record<'and' | 'join' | 'select' | 'ripple' | 'mux', number>;

  constructor(
    private readonly setting: AdderSetting,
    model: DelayModel,
  ) {
    const { profile, tails, loading } = setting;
    const width = (this.width = profile.length - 1);
    const tau = (this.tau = Math.max(SOFTNESS, width / 150) * model.delay('andOr21', 0, 0));
    const weigh = (kind: MacroKind, input = 0, output = 0): number => Math.exp(model.delay(kind, input, output) / tau);
    const relative = (times: readonly number[]): Float64Array => {
      const latest = Math.max(...times);
      return Float64Array.from(times, (time) => Math.exp(Math.max(-600, (time - latest) / tau)));
    };
    this.groups = profile.map(() => []);
    this.generateSinks = new Int32Array(width * width);
    this.propagateSinks = new Int32Array(width * width);
    this.generates = new Float64Array(width * width);
    this.propagates = new Float64Array(width * width);
    this.selects = new Uint8Array(width + 1);
    this.ling = profile.map(() => undefined);
    this.fanouts = Float64Array.from({ length: 3 * width + 4 }, (_, sinks) =>
      Math.exp((loading * model.fanoutDelay(Math.max(1, sinks))) / tau),
    );
    this.origin = Math.max(...profile) + Math.max(...tails);
    this.inputs = relative(profile);
    this.outputs = relative(tails);
    this.weights = {
      and: weigh('and'),
      xor: weigh('xor'),
      mux: weigh('mux') ** DUAL_RAIL,
      through: weigh('andOr21'),
      past: weigh('andOr21', 2),
      // The smallest full adders are far slower than a join. Only a deadline makes that matter.
      ripple: Math.max(weigh('andOr21'), setting.deadline ? weigh('fullAdder', 2, 1) : 0),
      start: weigh('and') * this.fanouts[3],
    };
    const [and, join] = [model.area('and'), model.area('andOr21')];
    this.areas = {
      and,
      join,
      mux: model.area('mux'),
      select: and + model.area('xor') + model.area('mux') - join,
      ripple: model.area('fullAdder') - model.area('halfAdder') - model.area('xor') - and - join,
    };
  }

  cost(plan: PrefixPlan): number {
    const area = this.complete(plan);
    const delay = this.tau * Math.log(this.weigh());
    const { areaWorth, deadline } = this.setting;
    const overrun = deadline ? deadline.penalty * Math.max(0, this.origin + delay - deadline.time) : 0;
    return delay + overrun + areaWorth * area;
  }

  /** Whether a group of the plan last costed is there only because the plan asks for it. */
  isOptional(high: number, low: number): boolean {
    return low > 0 && this.generateSinks[high * this.width + low] === 1;
  }

  graph(plan: PrefixPlan): PrefixGraph {
    this.complete(plan);
    const split = (high: number, low: number): number => this.groups[high][this.groups[high].indexOf(low) - 1] ?? high;
    const selected = new Set(this.groups.map((_, column) => column).filter((column) => this.selects[column]));
    const ling = new Map(this.ling.flatMap((sum, column) => (sum ? [[column, sum] as const] : [])));
    return { ...graphFromSplit(this.width, split), selected, ling };
  }

  /** Adds the implied groups, counts sinks, and returns the area. */
  private complete({ lows, selected, ling }: PrefixPlan): number {
    const { width, groups, generateSinks, propagateSinks, areas } = this;
    for (let high = 0; high < width; high++) {
      groups[high].length = 0;
      generateSinks[high * width + high] = propagateSinks[high * width + high] = 0;
      this.include(high, 0);
      for (const low of lows[high]) this.include(high, low);
    }
    let area = 0;
    for (let high = width - 1; high > 0; high--) {
      const row = groups[high];
      const selects = selected[high] && generateSinks[high * width] === 0;
      this.selects[high] = Number(selects);
      this.ling[high] = row[0] === high - 1 && high > 1 ? ling[high] : undefined;
      generateSinks[high * width] += this.ling[high] === 'mux' && !selects ? 2 : 1;
      if (this.ling[high])
        area +=
          areas.and - areas.join + (selects ? areas.and : this.ling[high] === 'mux' ? areas.mux : 0.5 * areas.and);
      for (let at = row.length - 1; at >= 0; at--) {
        const low = row[at];
        const cut = at > 0 ? row[at - 1] : high;
        const propagated = Number(propagateSinks[high * width + low] > 0);
        this.include(cut - 1, low);
        generateSinks[high * width + cut]++;
        propagateSinks[high * width + cut] += 1 + propagated;
        generateSinks[(cut - 1) * width + low] += selects && low === 0 ? 2 : 1;
        propagateSinks[(cut - 1) * width + low] += propagated;
        area += areas.join + propagated * areas.and;
      }
      if (selects) area += areas.select;
      else if (this.ripples(high)) area += areas.ripple;
    }
    generateSinks[0]++;
    return area;
  }

  /** Whether a column becomes a full adder. */
  private ripples(high: number): boolean {
    return !this.selects[high] && this.groups[high].length === 1 && this.generateSinks[high * this.width + high] === 1;
  }

  private include(high: number, low: number): void {
    const row = this.groups[high];
    if (low === high || row.includes(low)) return;
    let at = row.length;
    for (; at > 0 && row[at - 1] < low; at--) row[at] = row[at - 1];
    row[at] = low;
    this.generateSinks[high * this.width + low] = this.propagateSinks[high * this.width + low] = 0;
  }

  /** The sum over all paths of exp(delay / tau). */
  private weigh(): number {
    const { width, groups, generates, propagates, generateSinks, propagateSinks, fanouts, weights } = this;
    let total = 0;
    for (let high = 0; high < width; high++) {
      let upper = high * width + high;
      let cut = high;
      generates[upper] = this.inputs[high] * weights.start * fanouts[generateSinks[upper]];
      propagates[upper] = this.inputs[high] * weights.start * fanouts[propagateSinks[upper]];
      const ling = this.ling[high];
      const factor = this.inputs[high] * weights.start;
      if (ling) propagates[upper] = 0;
      if (high > 0 && this.ling[high - 1]) {
        const below = this.inputs[high - 1] * weights.start * fanouts[propagateSinks[upper]];
        propagates[upper] = ling ? below : (propagates[upper] + below) * weights.and;
      }
      let sum = 0;
      const through = this.ripples(high) ? weights.ripple : weights.through;
      for (const low of groups[high]) {
        const node = high * width + low;
        const lower = (cut - 1) * width + low;
        const isPair = low === high - 1;
        const passing = isPair ? factor * fanouts[propagateSinks[upper]] : propagates[upper];
        const joined =
          isPair && ling
            ? (generates[upper] + generates[lower]) * weights.and
            : generates[upper] * weights.past + (passing + generates[lower]) * through;
        generates[node] = joined * fanouts[generateSinks[node] + Number(low === 0)];
        const both = propagates[upper] > 0 ? weights.and : 1;
        if (low > 0) propagates[node] = (propagates[upper] + propagates[lower]) * both * fanouts[propagateSinks[node]];
        else if (this.selects[high]) {
          const early = (generates[upper] + propagates[upper]) * weights.and * fanouts[2] * weights.xor;
          sum = (generates[lower] + (ling ? (early + factor * weights.xor) * weights.and : early)) * weights.mux;
        }
        upper = node;
        cut = low;
      }
      const own = this.inputs[high + 1] * weights.xor * fanouts[3] * weights.xor;
      if (this.selects[high]) sum += own * weights.mux;
      else if (ling === 'mux') sum = (generates[upper] + factor * weights.xor + own) * weights.mux;
      else sum = (ling ? (generates[upper] + factor) * weights.and : generates[upper]) * weights.xor + own;
      total += sum * this.outputs[high + 1];
    }
    return total;
  }
}
