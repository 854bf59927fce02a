// Reduced ordered binary decision diagrams (Bryant, "Graph-Based Algorithms for Boolean Function Manipulation").

import { Triples } from './triples.js';
import { demand } from './unproved.js';

/** Two functions are equal exactly if their numbers are. */
export type Bdd = number;

export const ZERO: Bdd = 0;
export const ONE: Bdd = 1;

/** A constant lies below every variable. */
const NO_VARIABLE = 2 ** 30 - 1;

/** Variables count from 0, and a lower one is nearer the root. */
export class Bdds {
  private readonly nodes = new Triples();
  private readonly calls = new Triples();
  private readonly results: Bdd[] = [];
  private budget = 0;

  /** Forgets every diagram, and allows so many steps until the next reset. */
  reset(budget: number): void {
    this.budget = budget;
    this.calls.clear();
    this.nodes.clear();
    this.nodes.idOf(NO_VARIABLE, ZERO, ZERO);
    this.nodes.idOf(NO_VARIABLE, ONE, ONE);
  }

  variable(index: number): Bdd {
    return this.nodes.idOf(index, ONE, ZERO);
  }

  /** The root's variable. */
  top(f: Bdd): number {
    return this.nodes.first(f);
  }

  high(f: Bdd): Bdd {
    return this.nodes.second(f);
  }

  low(f: Bdd): Bdd {
    return this.nodes.third(f);
  }

  not(f: Bdd): Bdd {
    return this.choose(f, ZERO, ONE);
  }

  /** If `f` then `g` else `h`. */
  choose(f: Bdd, g: Bdd, h: Bdd): Bdd {
    if (f === ONE || g === h) return g;
    if (f === ZERO) return h;
    if (g === ONE && h === ZERO) return f;
    const known = this.calls.count;
    const call = this.calls.idOf(f, g, h);
    if (call < known) return this.results[call];
    if (call >= this.budget) demand(false, 'the decision diagram grows too large');
    // Filled in below; written now to keep the array dense.
    this.results[call] = ZERO;
    const top = Math.min(this.top(f), this.top(g), this.top(h));
    const high = this.choose(this.given(f, top, true), this.given(g, top, true), this.given(h, top, true));
    const low = this.choose(this.given(f, top, false), this.given(g, top, false), this.given(h, top, false));
    return (this.results[call] = high === low ? high : this.nodes.idOf(top, high, low));
  }

  /** The variables that `f` depends on. */
  support(f: Bdd): Set<number> {
    const reached = new Set([f]);
    for (const node of reached) reached.add(this.high(node)).add(this.low(node));
    return new Set([...reached].filter((node) => node > ONE).map((node) => this.top(node)));
  }

  /** Values of some variables that make `f` true, unless it is never true. */
  witness(f: Bdd): Map<number, boolean> {
    const values = new Map<number, boolean>();
    for (let node = f; node > ONE;) {
      const value = this.low(node) === ZERO;
      values.set(this.top(node), value);
      node = value ? this.high(node) : this.low(node);
    }
    return values;
  }

  private given(f: Bdd, variable: number, value: boolean): Bdd {
    if (this.top(f) !== variable) return f;
    return value ? this.high(f) : this.low(f);
  }
}
