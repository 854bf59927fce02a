// From sums in their surroundings to as few requests as will do.

import { timeNetlist } from '../timing/block.js';
import type { Technology } from '../formats/liberty/library.js';
import type { Implementation, Request } from '../mapping/search/implementation.js';
import { groupBy } from '../support/groups.js';
import { type Boundary, withWorkload, type Workload } from '../timing/boundary.js';
import { pooledTraces, activityKeyOf } from './activity.js';
import { greatest, least } from '../support/extremes.js';
import type { Surroundings } from '../timing/boundary.js';
import type { TimingContext } from '../timing/sums/merge.js';
import { groupAlike, mergeSurroundings } from '../timing/sums/merge.js';

/** Smaller differences of time are the noise of arithmetic, in ns. */
export const NOISE = 5e-7;

/** Builds a batch of sums in parallel. It may be called any number of times. */
export type Build = (requests: Request[], technology: Technology) => Promise<Implementation[]>;

export interface Built {
  readonly request: Request;
  readonly implementation: Implementation;
}

/** A site to be built. Its limit is in `surroundings`, not in `choices`. */
export interface Wanted extends Omit<Request, 'boundary'> {
  readonly site: number;
  readonly surroundings: Surroundings;
  /** Where the surroundings are estimated: what stands for them if there is no limit to meet. */
  readonly sureBoundary?: Boundary;
  readonly workload?: Workload;
}

/** Equal sums in like surroundings get one request, which suits them all. */
export function requestsFor(wanted: readonly Wanted[], setting: TimingContext): Request[] {
  const requests = new Map<number, Request>();
  const kindOf = ({ sum, choices, surroundings, workload }: Wanted): string =>
    JSON.stringify([sum, choices, surroundings.limit === undefined, activityKeyOf(workload?.traces)]);
  for (const equal of groupBy(wanted.map(withoutInfeasibleLimit), kindOf)) {
    const [{ sum, choices }] = equal;
    const groups = groupAlike(
      equal.map(({ surroundings }) => surroundings),
      sum,
      setting,
    );
    for (const alike of groupBy(equal, (_, index) => groups[index])) {
      const { boundary, limit } = mergeSurroundings(
        alike.map(({ surroundings }) => surroundings),
        sum,
        setting,
      );
      const recordings = alike.flatMap(({ workload }) => (workload?.traces ? [workload.traces] : []));
      const traces = recordings.length > 0 ? pooledTraces(recordings) : undefined;
      const request = {
        sum,
        boundary: withWorkload(boundary, { ...alike[0].workload, traces }),
        choices: limit === undefined ? choices : { ...choices, maxDelay: limit },
      };
      for (const { site } of alike) requests.set(site, request);
    }
  }
  return wanted.map(({ site }) => requests.get(site)!);
}

export function missesLimit({ request, implementation }: Built, technology: Technology): boolean {
  const { maxDelay = Infinity } = request.choices;
  return timeNetlist(implementation.netlist, technology, request.boundary).delay > maxDelay + NOISE;
}

/** Where the surroundings alone exceed the limit, all that is left to ask for is the least delay. */
function withoutInfeasibleLimit(wanted: Wanted): Wanted {
  const { boundary, limit = Infinity } = wanted.surroundings;
  const arrivals = boundary.inputs.map(({ arrival }) => arrival);
  const tails = boundary.outputs.filter((_, bit) => wanted.sum.read[bit]).map(({ tail }) => tail);
  const unlimited = { ...wanted, surroundings: { boundary: wanted.sureBoundary ?? boundary } };
  if (limit === Infinity) return unlimited;
  if (Math.max(greatest(arrivals) + least(tails), least(arrivals) + greatest(tails)) < limit) return wanted;
  return { ...unlimited, choices: { ...wanted.choices, goal: 'delay' } };
}
