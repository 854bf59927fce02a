import { availableParallelism } from 'node:os';
import type { RewrittenDesign } from '../datapath/rewrites/rewrite.js';
import { describeSpecialCells } from '../formats/liberty/special-cells.js';
import { loadTechnology, type Conditions } from '../formats/liberty/technology.js';
import { cellTypes, type Design } from '../design/design.js';
import { createReport, type Report, withLibraries, withRewrites } from './report/report.js';
import type { SearchOptions } from '../mapping/search/implementation.js';
import { buildSums } from './build.js';
import { closeSums } from './closure/close-sums.js';
import type { Replaced, ReplaceOptions } from './replace.js';
import { replaceAndRetime } from './retime/retime.js';
import { heldExactBy } from '../proof/rewrites/exact-cells.js';
import { rewriteArithmetic } from './rewrite.js';
import type { Build } from './schedule.js';

/** The flags of `mulsmith map`, by the same names. Times are in ns and capacitances in fF. */
export type PassOptions = Conditions & ReplaceOptions & Partial<SearchOptions>;

export interface PassResult extends Pick<Replaced, 'json' | 'edits' | 'certificate' | 'replacements' | 'technology'> {
  readonly report: Report;
  readonly rewriteDoubts: RewrittenDesign['doubts'];
}

/** Replaces the multipliers of a design by checked library cells. It writes no file, and leaves `design` as it is. */
export function replaceMultipliers(design: Design, options: PassOptions = {}): Promise<PassResult> {
  return runPass(design, options, closeSums);
}

/** One attempt at that, for a caller that finishes the netlist, and so is the one to try again and to judge the limits. */
export function attemptPass(design: Design, options: PassOptions): Promise<PassResult> {
  return runPass(design, { ...options, isFinishedLater: true }, replaceAndRetime);
}

async function runPass(design: Design, options: PassOptions, replace: typeof closeSums): Promise<PassResult> {
  const { jobs = availableParallelism() } = options;
  const loaded = loadTechnology(options);
  const build: Build = async (requests, technology) =>
    requests.length === 0 ? [] : buildSums(requests, technology, { ...options, jobs });
  const {
    design: rewritten,
    claims,
    rewrites,
    dividersLeft,
    doubts,
  } = rewriteArithmetic(design, loaded.technology, options);
  const isHeldExact = heldExactBy(claims, design, rewritten);
  const { entries, warnings, ...result } = await replace(
    rewritten,
    loaded.technology,
    { ...options, isHeldExact },
    build,
  );
  const limits = [...cellTypes(design)].flatMap((type) => loaded.limitWarnings.get(type) ?? []);
  const types = [...result.edits.values()].flatMap(({ addedCells }) => addedCells.map(({ type }) => type));
  const special = options.isFinishedLater ? [] : describeSpecialCells(types, loaded.technology);
  const report = createReport(result.technology, entries, [...loaded.warnings, ...limits, ...warnings, ...special]);
  return {
    ...result,
    rewriteDoubts: doubts,
    certificate: { ...result.certificate, ...(claims.length > 0 && { rewrites: claims }) },
    report: withLibraries(withRewrites(report, rewrites, dividersLeft), types, result.technology),
  };
}
