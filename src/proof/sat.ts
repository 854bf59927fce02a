// A small SAT solver: conflict-driven clause learning with two watched literals (Een and Sorensson, "An Extensible
// SAT-solver"). A literal is twice a variable, plus one for its complement.

const DECAY = 1.05;
const FIRST_RESTART = 64;

export class SatSolver {
  /** By literal: 1 if it is true, -1 if it is false. */
  private readonly values: Int8Array;
  private readonly watchers: number[][][];
  /** By variable. The first literal of a reason is the one that it implied. */
  private readonly reasons: (number[] | undefined)[];
  private readonly levels: Int32Array;
  private readonly activities: Float64Array;
  private readonly phases: Uint8Array;
  private readonly trail: number[] = [];
  /** Where each decision stands on the trail. */
  private readonly decisions: number[] = [];
  private propagated = 0;
  private bump = 1;
  private isRefuted = false;

  constructor(variableCount: number) {
    this.values = new Int8Array(2 * variableCount);
    this.watchers = Array.from(this.values, () => []);
    this.reasons = new Array(variableCount).fill(undefined);
    this.levels = new Int32Array(variableCount);
    this.activities = new Float64Array(variableCount);
    this.phases = new Uint8Array(variableCount);
  }

  /** Only before `solve`. */
  addClause(literals: readonly number[]): void {
    const clause = [...new Set(literals)];
    if (clause.some((literal) => clause.includes(literal ^ 1))) return;
    if (clause.length > 1) this.watch(clause);
    else if (clause.length === 0 || this.values[clause[0]] < 0) this.isRefuted = true;
    else if (this.values[clause[0]] === 0) this.assign(clause[0]);
  }

  /** Whether the clauses can all hold. Undefined if that is not known after so many conflicts. */
  solve(mostConflicts: number): boolean | undefined {
    for (let conflicts = 0, restart = FIRST_RESTART; !this.isRefuted;) {
      const conflict = this.propagate();
      if (conflict === undefined) {
        if (!this.decide()) return true;
      } else if (this.decisions.length === 0) this.isRefuted = true;
      else if (++conflicts > mostConflicts) return undefined;
      else {
        this.learn(conflict);
        if (conflicts < restart) continue;
        restart = conflicts + FIRST_RESTART + (conflicts >> 3);
        this.backtrack(0);
      }
    }
    return false;
  }

  /** In the solution that was found. */
  valueOf(variable: number): boolean {
    return this.values[2 * variable] > 0;
  }

  private watch(clause: number[]): void {
    this.watchers[clause[0]].push(clause);
    this.watchers[clause[1]].push(clause);
  }

  private assign(literal: number, reason?: number[]): void {
    this.values[literal] = 1;
    this.values[literal ^ 1] = -1;
    this.reasons[literal >> 1] = reason;
    this.levels[literal >> 1] = this.decisions.length;
    this.trail.push(literal);
  }

  /** Gives a clause that has become false, if any. */
  private propagate(): number[] | undefined {
    const { values, watchers } = this;
    while (this.propagated < this.trail.length) {
      const falsified = this.trail[this.propagated++] ^ 1;
      const watching = watchers[falsified];
      for (let at = watching.length - 1; at >= 0; at--) {
        const clause = watching[at];
        if (clause[0] === falsified) [clause[0], clause[1]] = [clause[1], falsified];
        if (values[clause[0]] > 0) continue;
        let next = 2;
        while (next < clause.length && values[clause[next]] < 0) next++;
        if (next < clause.length) {
          [clause[1], clause[next]] = [clause[next], falsified];
          watchers[clause[1]].push(clause);
          watching[at] = watching.at(-1)!;
          watching.pop();
        } else if (values[clause[0]] < 0) return clause;
        else this.assign(clause[0], clause);
      }
    }
    return undefined;
  }

  /** Resolves back to the first unique implication point, and goes on from the level where the new clause bites. */
  private learn(conflict: readonly number[]): void {
    const seen = new Set<number>();
    const earlier: number[] = [];
    let [clause, open, at] = [conflict, 0, this.trail.length];
    do {
      for (const literal of clause) {
        const variable = literal >> 1;
        if (seen.has(variable) || this.levels[variable] === 0) continue;
        seen.add(variable);
        this.activities[variable] += this.bump;
        if (this.levels[variable] === this.decisions.length) open++;
        else earlier.push(literal);
      }
      while (!seen.has(this.trail[--at] >> 1));
      clause = this.reasons[this.trail[at] >> 1]!;
    } while (--open > 0);
    const isImplied = (literal: number): boolean =>
      this.reasons[literal >> 1]?.every((other) => seen.has(other >> 1) || this.levels[other >> 1] === 0) ?? false;
    const rest = earlier.filter((literal) => !isImplied(literal));
    rest.sort((one, other) => this.levels[other >> 1] - this.levels[one >> 1]);
    const learnt = [this.trail[at] ^ 1, ...rest];
    this.backtrack(rest.length > 0 ? this.levels[rest[0] >> 1] : 0);
    if (rest.length > 0) this.watch(learnt);
    this.assign(learnt[0], learnt);
    if ((this.bump *= DECAY) < 1e100) return;
    this.activities.forEach((activity, variable) => (this.activities[variable] = activity / this.bump));
    this.bump = 1;
  }

  private backtrack(level: number): void {
    if (level >= this.decisions.length) return;
    for (const literal of this.trail.splice(this.decisions[level])) {
      this.values[literal] = this.values[literal ^ 1] = 0;
      this.phases[literal >> 1] = literal & 1;
    }
    this.decisions.length = level;
    this.propagated = this.trail.length;
  }

  /** False if every variable has a value. */
  private decide(): boolean {
    const { activities, values } = this;
    let best = -1;
    for (let variable = 0; variable < activities.length; variable++) {
      if (values[2 * variable] === 0 && (best < 0 || activities[variable] > activities[best])) best = variable;
    }
    if (best < 0) return false;
    this.decisions.push(this.trail.length);
    this.assign(2 * best + this.phases[best]);
    return true;
  }
}
