// Searches the paths of a graph whose delays are known: one pass for each class of start.

import { addTo } from '../../support/groups.js';
import type { Delays, Seed, Seeds } from './delays.js';
import type { Allowance, PathClass, PathClasses } from './path-classes.js';

export interface Endpoints {
  readonly starts: Seeds;
  readonly ends: Seeds;
}

/** The longest path from one class to another. */
export interface LongestPath {
  readonly from: PathClass;
  readonly to: PathClass;
  readonly end: Seed;
  readonly delay: number;
  readonly allowance: Allowance;
}

/** Time is borrowed through at most this many latches in a row. */
const MAX_LATCHES_IN_A_ROW = 16;

export class Paths {
  /** By vertex: what the last pass found. */
  readonly times: Float64Array;

  constructor(
    private readonly delays: Delays,
    private readonly classes: PathClasses,
  ) {
    this.times = new Float64Array(delays.loads.length);
  }

  forward(starts: readonly Seed[]): Float64Array {
    this.delays.arcs.propagateForward(this.plant(starts));
    return this.times;
  }

  backward(ends: readonly Seed[]): Float64Array {
    this.delays.arcs.propagateBackward(this.plant(ends));
    return this.times;
  }

  /** For each pair of classes between which a path runs that is not false. */
  longest({ starts, ends }: Endpoints): LongestPath[] {
    return [...starts].flatMap(([from, seeds]) => {
      const times = this.forward(seeds);
      const delayTo = ({ vertex, time }: Seed): number => times[vertex] + time;
      return [...ends].flatMap(([to, all]) => {
        const end = all.reduce((a, b) => (delayTo(b) > delayTo(a) ? b : a));
        const allowance = delayTo(end) > -Infinity && this.classes.allowance(from, to);
        return allowance ? [{ from, to, end, delay: delayTo(end), allowance }] : [];
      });
    });
  }

  /**
   * The starts and ends when all periods are `scale` times as long. As in OpenSTA, a path ends when its latch opens,
   * unless it is later: then it borrows what it needs from the paths after the latch, up to the closing edge.
   */
  seedsAt(scale = 1): Endpoints {
    const { latchArcs } = this.delays;
    const borrowed = new Map<Seed, number>();
    const openFor = ({ clock, fallingEdge }: PathClass): number => {
      const { period = 1, rise = 0, fall = 0.5 } = clock ?? {};
      return (scale * (fallingEdge ? fall - rise : period - (fall - rise))) / this.classes.derate;
    };
    const latched = [...this.delays.ends].flatMap(([to, all]) =>
      all.filter(({ end }) => latchArcs.has(end!)).map((seed) => ({ to, seed })),
    );
    if (latched.length === 0) return this.delays;

    let starts: Seeds = this.delays.starts;
    for (let round = 0, grows = true; grows && round < MAX_LATCHES_IN_A_ROW; round++) {
      grows = false;
      for (const [from, seeds] of starts) {
        const times = this.forward(seeds);
        const allowances = new Map([...this.delays.ends.keys()].map((to) => [to, this.classes.allowance(from, to)]));
        for (const { to, seed } of latched) {
          const { edges = Infinity, margin = 0 } = allowances.get(to) ?? {};
          const late = Math.min(times[seed.vertex] - (scale * edges + margin), -seed.time) + openFor(to);
          if (edges === 0 || !(late > (borrowed.get(seed) ?? 0))) continue;
          borrowed.set(seed, late);
          grows = true;
        }
      }
      const more = new Map([...this.delays.starts].map(([from, seeds]) => [from, [...seeds]]));
      for (const [{ vertex, end }, late] of borrowed) {
        for (const { from, to, delay, pathClass } of latchArcs.get(end!)!) {
          if (from === vertex) addTo(more, pathClass, { vertex: to, time: late + delay });
        }
      }
      starts = more;
    }
    const required = (to: PathClass, seed: Seed): Seed =>
      latchArcs.has(seed.end!) ? { ...seed, time: openFor(to) - (borrowed.get(seed) ?? 0) } : seed;
    const ends = [...this.delays.ends].map(([to, all]) => [to, all.map((seed) => required(to, seed))] as const);
    return { starts, ends: new Map(ends) };
  }

  private plant(seeds: readonly Seed[]): Float64Array {
    const times = this.times.fill(-Infinity);
    for (const { vertex, time } of seeds) times[vertex] = Math.max(times[vertex], time);
    return times;
  }
}
