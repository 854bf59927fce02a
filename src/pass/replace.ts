// The pass: extract the sums, have them built, check each, and splice them in.

import type { Extraction, ExtractOptions } from '../datapath/extract.js';
import type { Origin, Site } from '../datapath/site.js';
import type { Technology } from '../formats/liberty/library.js';
import type { Design } from '../design/design.js';
import type { ModuleEdit } from '../design/module.js';
import { writeDesign } from '../formats/yosys/write.js';
import type { Certificate } from '../proof/certificate.js';
import { rounded, type ReplacedEntry, type ReportEntry } from './report/report.js';
import { describeOrigin } from './report/places.js';
import type { Implementation, Request } from '../mapping/search/implementation.js';
import type { Pipelined } from '../retiming/pipeline.js';
import type { RetimingRegion } from '../retiming/regions.js';
import type { Place } from '../support/errors.js';
import { groupBy } from '../support/groups.js';
import { inStage } from '../support/stages.js';
import { observe } from './activity.js';
import { assess, type Assessment, type AssessOptions } from './assess.js';
import { certificateOf } from './certificate.js';
import { describeRefusal, provedCheckOf, proveSplice } from './check.js';
import { describeIdleFaithful, faithfulAdvice } from './faithful.js';
import { findSums } from './find-sums.js';
import { describeIsolation, isolateOperands } from './isolate.js';
import { schedule, type Schedule, type Build, type AttemptOptions, type TimingOptions } from './schedule.js';
import { withSharedOperandsBuffered } from './shared-operands.js';
import { checkCellNames, choosePrefixes, splice } from './splice.js';

export type ReplaceOptions = ExtractOptions & TimingOptions & AttemptOptions & AssessOptions;

/** A sum that was built and checked. */
export interface Replacement {
  readonly site: Site;
  readonly request: Request;
  readonly implementation: Implementation;
  /** In the finished design. The request's is one that many sums may share. */
  readonly boundary: Request['boundary'];
  readonly entry: ReplacedEntry;
  /** What stands in the design, if registers have moved into the sum. */
  readonly pipelined?: Pipelined;
  /** The registers and gates that it stands for then, besides the sum. */
  readonly region?: RetimingRegion;
}

export interface Replaced {
  /** The new design's JSON in chunks, made anew for each walk. */
  readonly json: Iterable<string | Uint8Array>;
  /** The same as changes, by module name. */
  readonly edits: ReadonlyMap<string, ModuleEdit>;
  /** What `verify` needs to prove the new design again. */
  readonly certificate: Certificate;
  readonly entries: readonly ReportEntry[];
  readonly replacements: readonly Replacement[];
  readonly technology: Technology;
  readonly warnings: readonly string[];
}

export async function replaceSums(
  design: Design,
  given: Technology,
  options: ReplaceOptions,
  build: Build,
  found = findSums(design, given, options),
): Promise<Replaced> {
  if (found.sites.length > 0) checkCellNames(design, given);
  // A file that no sum needs is still read, so that a wrong name does not pass in silence.
  if (found.sites.length === 0 && options.activity !== undefined) await observe(options.activity, []);
  const { sites: wanted, traces, warnings: unmatched } = await isolateOperands(design, found.sites, given, options);
  const scheduled = await inStage('sums', () => schedule(design, wanted, given, { ...options, traces }, build));
  const { technology } = scheduled;
  const { sites, built, skipped, warnings: timingWarnings } = withoutRefused({ ...found, sites: wanted }, scheduled);
  const prefixes = choosePrefixes(sites);
  const warnings = new Set([...unmatched, ...timingWarnings, ...describeIdleFaithful(sites, options)]);
  const assessed = new Map<Implementation, Map<string, Assessment>>();
  // The proof comes after the splice, so that it covers that too.
  const beforeProof = { ...options, prove: false, ignoresLimits: options.isFinishedLater };

  const simulated = sites.map((site, index): Replacement => {
    const { request, implementation, boundary, arrival, slack, isEstimated, notes } = built[index];
    // The limit is judged by closure, in the finished design.
    const unlimited = { ...request, choices: { ...request.choices, maxDelay: undefined } };
    // A design may repeat one sum hundreds of times.
    const known = assessed.get(implementation) ?? new Map<string, Assessment>();
    const key = JSON.stringify(request);
    const assessment =
      known.get(key) ?? assess(unlimited, implementation, technology, beforeProof, placeOf(design, site.origin));
    assessed.set(implementation, known.set(key, assessment));

    for (const warning of [...assessment.warnings, ...describeExactness(site, request)]) {
      warnings.add(`${describeOrigin(site.origin)}: ${warning}`);
    }
    const absorbed = site.cells.map((cell) => site.module.cells.nameAt(cell));
    const entry = {
      ...site.origin,
      status: 'replaced' as const,
      ...assessment.figures,
      ...faithfulAdvice(site.faithfulSum, implementation, technology),
      delayNs: rounded(arrival),
      slackNs: slack === undefined ? undefined : rounded(slack) + 0,
      ...(slack !== undefined && isEstimated && { slackEstimated: true }),
      notes: [...assessment.figures.notes, ...describeIsolation(site), ...notes],
      absorbed,
      ...(site.stops?.length && { fusionStops: site.stops }),
      prefix: prefixes[index],
    };
    return { site, request, implementation, boundary, entry };
  });

  const blocks = simulated.map(({ site, implementation, entry: { prefix } }) => ({
    site,
    implementation,
    netlist: implementation.netlist,
    prefix,
  }));
  const edits = splice(blocks, technology);
  if (options.inFlow && !options.isFinishedLater) {
    // A sum that will be pipelined has its operands buffered then.
    const plain = blocks.filter(({ site }) => !options.unrolled?.(site));
    for (const own of groupBy(plain, ({ site }) => site.module)) {
      const [{ module }, sums] = [own[0].site, new Set(own.map(({ prefix }) => prefix))];
      edits.set(module.name, withSharedOperandsBuffered(module, edits.get(module.name)!, sums, technology));
    }
  }
  const certificate = certificateOf(blocks, technology.library);
  const places = sites.map(({ origin }) => placeOf(design, origin));
  const proved =
    options.prove === false
      ? []
      : inStage('proving', () => proveSplice(design, edits, certificate, technology.library, places));
  const replacements = simulated.map((replacement, index): Replacement => {
    const check = provedCheckOf(replacement.implementation);
    return proved[index] ? { ...replacement, entry: { ...replacement.entry, check } } : replacement;
  });
  return {
    json: { [Symbol.iterator]: () => writeDesign(design.copy().apply(edits)) },
    edits,
    certificate,
    entries: [
      ...replacements.map(({ entry }) => entry),
      ...skipped.map(({ origin, reason }) => ({ ...origin, status: 'skipped' as const, reason })),
    ],
    replacements,
    technology,
    warnings: [...warnings],
  };
}

/** A sum of which no candidate passed its check is left to the flow. */
function withoutRefused(
  { sites, skipped }: Extraction,
  { built, warnings }: Schedule,
): Extraction & Omit<Schedule, 'technology'> {
  const passes = (_: unknown, site: number): boolean => built[site].implementation.refusal?.isReplaced !== false;
  const refused = sites.flatMap(({ origin }, site) =>
    passes(origin, site) ? [] : { origin, reason: describeRefusal(built[site].implementation)[0] },
  );
  return {
    sites: sites.filter(passes),
    built: built.filter(passes),
    skipped: [...skipped, ...refused],
    warnings: [...warnings, ...refused.map(({ origin, reason }) => `${describeOrigin(origin)}: ${reason}`)],
  };
}

export function placeOf({ file }: Design, { module, cell, source }: Origin): Place {
  return { file, within: `module ${module}, cell ${cell}${source && ` (${source})`}` };
}

function describeExactness({ settings }: Site, { choices }: Request): string[] {
  return settings.approximate && !choices.approximate
    ? ['it stays exact: only a lone product can be approximate.']
    : [];
}
