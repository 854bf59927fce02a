// One budget of search for the whole design. Where its sums would exceed that, one of each family is searched first.
// Its relatives, such as the taps of a filter, take its array and tree, and are searched briefly. The budget follows from
// the design alone, never from the time, the threads or the cache.

import type { Sum } from '../arithmetic/sum/sum.js';
import { isConstantOperand } from '../arithmetic/terms.js';
import type { Site } from '../datapath/site.js';
import type { Implementation, Request } from '../mapping/search/implementation.js';
import { sizeOf } from '../mapping/search/plans.js';
import { groupBy } from '../support/groups.js';
import type { Build } from './requests.js';

/** In macros. A small sum counts as the least, since it gets more trials. */
const BUDGET = { design: 5000, leastOfSum: 1000 };

const workOf = ({ sum }: { readonly sum: Sum }): number => Math.max(BUDGET.leastOfSum, sizeOf(sum));

/** `build`, held to the budget of a design with these sums. It may be called once for each link of a chain of sums. */
export function withinBudget(build: Build, sites: readonly Site[]): Build {
  const distinct = groupBy(sites, ({ sum }) => JSON.stringify(sum)).map(([site]) => site);
  const designWork = distinct.reduce((total, site) => total + workOf(site), 0);
  const leaders = new Map<string, Implementation>();
  let spent = 0;
  return async (requests, technology) => {
    const work = requests.reduce((total, request) => total + workOf(request), 0);
    if (requests.length === 1 || Math.max(designWork, work) <= BUDGET.design) return build(requests, technology);

    const leading: Request[] = [];
    for (const family of groupBy(
      requests.toSorted((a, b) => sizeOf(b.sum) - sizeOf(a.sum)),
      familyOf,
    )) {
      const middle = family[family.length >> 1];
      if (leaders.has(familyOf(middle)) || spent >= BUDGET.design) continue;
      leading.push(middle);
      spent += workOf(middle);
    }
    const results = new Map<Request, Implementation>();
    const buildAll = async (some: readonly Request[], asked: (request: Request) => Request): Promise<void> =>
      (await build(some.map(asked), technology)).forEach((result, at) => results.set(some[at], result));
    await buildAll(leading, (request) => ({
      ...request,
      role: multipliesVariables(request.sum) ? 'leader' : 'relative',
    }));
    for (const request of leading) leaders.set(familyOf(request), results.get(request)!);
    const relatives = requests.filter((request) => !results.has(request));
    await buildAll(relatives, (request) => briefly(request, leaders.get(familyOf(request))));
    return requests.map((request) => results.get(request)!);
  };
}

/** Products by constants have few arrays to choose from, so a brief search will do even for their first. */
const multipliesVariables = ({ terms }: Sum): boolean =>
  terms.some(({ factors }) => factors.length > 1 && !factors.some(isConstantOperand));

/** Sums are related if they differ only in their constants, their addends, and a few bits of their factors. */
function familyOf({ sum: { terms, datapath }, choices }: Request): string {
  const factors = terms
    .filter((term) => term.factors.length > 1)
    .map((term) =>
      term.factors.map(({ bits, signed }) => {
        const width = bits.filter((bit) => typeof bit === 'number').length;
        return width === 0 ? 'constant' : [signed, Math.round(2 * Math.log2(width))];
      }),
    );
  return JSON.stringify([factors, datapath?.ends.length, { ...choices, maxDelay: choices.maxDelay !== undefined }]);
}

function briefly(request: Request, leader: Implementation | undefined): Request {
  const { partialProducts, tree } = leader?.architecture ?? request.choices;
  return { ...request, choices: { ...request.choices, partialProducts, tree }, role: 'relative' };
}
