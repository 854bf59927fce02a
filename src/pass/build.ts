// Builds sums through the disk cache. The cache is not trusted: an entry is used only if it passes the checker, and is
// otherwise built again. A result depends on the request alone, never on what the cache holds.
import { isDeepStrictEqual } from 'node:util';
import type { Technology } from '../formats/liberty/library.js';
import type {
  CheckedSearchOptions,
  Implementation,
  Request,
  SearchOptions,
  TrialRecord,
} from '../mapping/search/implementation.js';
import { technologyFor } from '../mapping/energy/energy-technology.js';
import { objectiveOf } from '../mapping/objective.js';
import { keyOfTechnology } from '../mapping/technology-key.js';
import { canonicalJson } from '../support/json.js';
import { groupBy } from '../support/groups.js';
import { implement } from '../mapping/search/search.js';
import { type CacheEntry, cacheEntry } from '../support/cache.js';
import { withWorkload } from '../timing/boundary.js';
import { timeNetlist } from '../timing/block.js';
import { checkImplementation, type CheckOptions, problemOf } from './check.js';
import { roundedRequest } from './rounding.js';
import { logOf } from '../support/log.js';
import { inStage, stageProgress } from '../support/stages.js';
import { describeRequest, describeTrials } from './report/search-log.js';

const SEARCH_CODE = ['mapping/search/search', 'formats/liberty'];

/** A netlist for each request. Requests that round to the same one share their result. */
export async function buildSums(
  requests: readonly Request[],
  technology: Technology,
  options: SearchOptions & CheckOptions,
): Promise<Implementation[]> {
  const rounded = requests.map((request) => roundedRequest(withoutIdlePeriod(request), technology));
  const keys = rounded.map(canonicalJson);
  const conditions = keyOfTechnology(technology);
  const results = new Map<string, Implementation>();
  const missing = new Map<Request, { key: string; entry: CacheEntry<Implementation> }>();
  const log = logOf(options);
  for (const [key, request] of new Map(keys.map((key, at) => [key, rounded[at]]))) {
    const entry = cacheEntry<Implementation>('sum', conditions + key, SEARCH_CODE);
    const found = entry.read()?.value;
    if (found && isSound(found, request, technology)) {
      results.set(key, found);
      log?.(`${describeRequest(request)}: taken from the cache, and checked`);
    } else missing.set(request, { key, entry });
  }
  const refuse: CheckedSearchOptions['refuse'] = ({ sum }, found) => problemOf(sum, found, technology.library, options);
  const keep = (request: Request, implementation: Implementation, trials: readonly TrialRecord[]): void => {
    const { key, entry } = missing.get(request)!;
    entry.write(implementation);
    results.set(key, implementation);
    if (!log) return;
    log(`${describeRequest(request)}: searched, ${process.uptime().toFixed(1)} s into the run`);
    for (const line of describeTrials(trials)) log(line);
  };
  const show = stageProgress();
  const onProgress = (done: number, total: number): void => {
    show?.(done, total, 'built');
    options.onProgress?.(done, total);
  };
  for (const alike of groupBy([...missing.keys()], ({ choices }) => objectiveOf(choices).energyShare > 0)) {
    const suited = technologyFor(objectiveOf(alike[0].choices), technology);
    await inStage('searching', () => implement(alike, suited, { refuse, ...options, onProgress }, keep));
  }
  return keys.map((key) => results.get(key)!);
}

/** Only the goal `power` heeds the clock period, so the others' results outlast a change of clock in the cache. */
function withoutIdlePeriod(request: Request): Request {
  const { boundary, choices } = request;
  if (objectiveOf(choices).energyShare > 0) return request;
  return { ...request, boundary: withWorkload(boundary, { traces: boundary.workload?.traces }) };
}

/** An entry may hold anything at all, so whatever it makes the checker or the timer throw counts against it. */
function isSound(found: Implementation, { sum, boundary, choices }: Request, technology: Technology): boolean {
  const usable = new Set(technology.usable.map(({ name }) => name));
  try {
    const { architecture, netlist, notes } = found;
    const parts = ['partialProducts', 'tree', 'adder'] as const;
    const isAsAsked =
      parts.every(
        (part) =>
          typeof architecture[part] === 'string' && (choices[part] ?? architecture[part]) === architecture[part],
      ) &&
      isDeepStrictEqual(architecture.approximate, choices.approximate) &&
      notes.every((note) => typeof note === 'string') &&
      netlist.instances.every(
        ({ cell, stage, column }) => usable.has(cell) && /^[a-z]+ \d+$/.test(`${stage} ${column}`),
      );
    if (!isAsAsked || found.refusal) return false;
    checkImplementation(sum, found, technology.library);
    timeNetlist(netlist, technology, boundary);
    return true;
  } catch {
    return false;
  }
}
