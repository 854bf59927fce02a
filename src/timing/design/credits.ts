// A boundary has one arrival and one tail for each net, against one limit, where each class of path has times of its
// own. So each class gets a credit: time that is taken off its arrivals, and off its deadlines.

import { least, leastBy } from '../../support/extremes.js';
import { addTo } from '../../support/groups.js';
import type { PathClass } from '../analysis/rules.js';

/** The paths of one class at a place where they leave a block. Their deadline is infinite if they are false. */
export interface ExitTimes {
  readonly pathClass: PathClass;
  readonly arrival: number;
  readonly deadline: number;
}

type Exit = readonly ExitTimes[];

/** In ns. */
const NOISE = 1e-9;
const BISECTIONS = 6;

/** Any credits are safe. These are exact wherever that can be, and otherwise understate the worst slack least. */
export class Credits {
  private credits = new Map<PathClass, number>();

  constructor(private readonly exits: readonly Exit[]) {
    this.matchAtExits();
    const timed = exits.map((exit) => exit.filter(({ deadline }) => deadline < Infinity));
    const { deadlines } = this;
    let reached = least(
      timed.flatMap((exit, at) => exit.map(({ pathClass, arrival }) => deadlines[at] - arrival + this.of(pathClass))),
    );
    let tooMuch = least(timed.flat().map(({ arrival, deadline }) => deadline - arrival));
    for (let step = 0; step < BISECTIONS && reached < tooMuch - NOISE; step++) {
      const aim = step === 0 ? tooMuch : (reached + tooMuch) / 2;
      if (this.raiseFor(aim, timed)) reached = aim;
      else tooMuch = aim;
    }
  }

  /** Classes are taken as they meet, the most urgent first. Each gets the most that makes no earlier one's exit earlier. */
  private matchAtExits(): void {
    const { exits } = this;
    const timesOf = new Map<PathClass, { exit: Exit; deadline: number; slack: number }[]>();
    for (const exit of exits) {
      for (const { pathClass, arrival, deadline } of exit) {
        this.credits.set(pathClass, Infinity);
        if (deadline < Infinity) addTo(timesOf, pathClass, { exit, deadline, slack: deadline - arrival });
      }
    }
    const waiting = new Map([...timesOf].map(([pathClass, own]) => [pathClass, least(own.map(({ slack }) => slack))]));
    const mostUrgent = (classes: Iterable<PathClass>): PathClass | undefined =>
      leastBy(
        [...classes].filter((each) => waiting.has(each)),
        (each) => waiting.get(each)!,
      );
    const settled = new Map<Exit, number>();
    while (waiting.size > 0) {
      const related = new Set([mostUrgent(waiting.keys())!]);
      for (let next; (next = mostUrgent(related)); waiting.delete(next)) {
        const own = timesOf.get(next)!;
        const spare = least(own.map(({ exit, deadline }) => deadline - (settled.get(exit) ?? -Infinity)));
        const credit = spare === Infinity ? 0 : spare;
        this.credits.set(next, credit);
        for (const { exit, deadline } of own) {
          if (!settled.has(exit)) for (const times of exit) if (times.deadline < Infinity) related.add(times.pathClass);
          settled.set(exit, Math.min(deadline - credit, settled.get(exit) ?? Infinity));
        }
      }
      const lowest = least([...related].map((each) => this.of(each)));
      for (const each of related) this.credits.set(each, this.of(each) - lowest);
    }
  }

  /** Raises credits until no exit seems to have less than this slack. As in Bellman and Ford's method, that ends or fails. */
  private raiseFor(slack: number, timed: readonly Exit[]): boolean {
    const before = this.credits;
    this.credits = new Map(before);
    for (let round = 0; round <= before.size; round++) {
      let isRaised = false;
      this.deadlines.forEach((deadline, at) => {
        for (const { pathClass, arrival } of timed[at]) {
          if (arrival + slack - deadline <= this.of(pathClass) + NOISE) continue;
          this.credits.set(pathClass, arrival + slack - deadline);
          isRaised = true;
        }
      });
      if (!isRaised) return true;
    }
    this.credits = before;
    return false;
  }

  /** A class that reaches no exit may have become another on its way, by passing something that an exception names. */
  of(pathClass: PathClass): number {
    const isRelated = ([other]: [PathClass, number]): boolean => other.origin === (pathClass.origin ?? pathClass);
    return this.credits.get(pathClass) ?? least([...this.credits].filter(isRelated).map(([, credit]) => credit));
  }

  /** For each exit: when a path must be there that has been given its credit. */
  get deadlines(): number[] {
    return this.exits.map((exit) =>
      least(exit.map(({ pathClass, deadline }) => (deadline < Infinity ? deadline - this.of(pathClass) : deadline))),
    );
  }
}
