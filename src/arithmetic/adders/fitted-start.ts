// Prefix graphs to start annealing from. A table gives the earliest time of every group of columns; from a deadline,
// each group is then cut so as to add the fewest nodes, which makes early columns ripple.
import type { Profile } from './columns.js';
import { graphFromSplit } from './prefix-graph.js';
import type { PrefixGraph } from './prefix-graph.js';

/** Deadlines, in joins after the earliest possible. The tightest often loses more by fan-out than it gains. */
const SLACKS = [0, 0.5, 1, 1.5, 2, 3, 5, 8, 14, 1000];

const ROUNDING = 1e-9;

/** `[high][low]`: the earliest that the group can be ready, fan-out aside. */
function earliestTimes(profile: Profile, joinDelay: number): Float64Array[] {
  const earliest = profile.map((_, high) => new Float64Array(high + 1));
  earliest.forEach((row, high) => {
    row[high] = profile[high];
    let cut = high;
    for (let low = high - 1; low >= 0; low--) {
      const timeAt = (at: number): number => Math.max(row[at], earliest[at - 1][low]);
      // The best cut only moves down as the group grows downward.
      while (cut > low + 1 && row[cut - 1] <= earliest[cut - 1][low]) cut--;
      row[low] = timeAt(cut) + joinDelay;
    }
  });
  return earliest;
}

function graphForDeadline(earliest: readonly Float64Array[], joinDelay: number, deadline: number): PrefixGraph {
  const required = earliest.map((row) => row.map((_, low) => (low === 0 ? deadline : Infinity)));
  const cuts = earliest.map((row) => new Int32Array(row.length));
  const newNodes = (high: number, low: number): number => (required[high][low] < Infinity ? 0 : high - low);
  for (let high = earliest.length - 1; high > 0; high--) {
    for (let low = 0; low < high; low++) {
      const due = required[high][low] - joinDelay;
      if (due === Infinity) continue;
      let fewest = Infinity;
      for (let cut = high; cut > low; cut--) {
        const inTime = Math.max(earliest[high][cut], earliest[cut - 1][low]) <= due + ROUNDING;
        const added = newNodes(high, cut) + newNodes(cut - 1, low);
        if (inTime && added < fewest) [fewest, cuts[high][low]] = [added, cut];
      }
      const cut = cuts[high][low];
      required[high][cut] = Math.min(required[high][cut], due);
      required[cut - 1][low] = Math.min(required[cut - 1][low], due);
    }
  }
  return graphFromSplit(earliest.length, (high, low) => cuts[high][low]);
}

export function startingGraphs(profile: Profile, joinDelay: number): PrefixGraph[] {
  const earliest = earliestTimes(profile, joinDelay);
  const best = Math.max(...earliest.map((row) => row[0]));
  return SLACKS.map((slack) => graphForDeadline(earliest, joinDelay, best + slack * joinDelay));
}
