// The timing of a design's sums, as more and more of them are built.

import type { Constraints } from '../../formats/sdc/constraints.js';
import type { Site } from '../../datapath/site.js';
import type { GateNetlist } from '../../netlist/netlist.js';
import type { Technology } from '../../formats/liberty/library.js';
import type { Design } from '../../design/design.js';
import type { Boundary, Surroundings } from '../boundary.js';
import { analyse, type Analysis } from '../design/analysis.js';
import { greatest, least } from '../../support/extremes.js';
import { buildGraph } from '../design/cones.js';
import type { TimingGraph, TimingContext } from '../design/graph.js';
import { mergeSurroundings } from './merge.js';
import { PathClasses } from '../design/path-classes.js';
import { estimateSum, type SumEstimate } from '../estimates/word-delays.js';
import { typicalGateOf } from '../typical-gate.js';

/** The worst over the instances of a site's module. */
export interface SiteTiming {
  readonly surroundings: Surroundings;
  /** The latest arrival at its outputs, in ns. */
  readonly arrival: number;
  readonly slack?: number;
  /** Whether logic before or after it is not mapped yet. */
  readonly isEstimated: boolean;
}

/** By site: the gates of those that are built, and the limit on the paths through each besides the clocks'. */
export interface Progress {
  readonly netlists: readonly (GateNetlist | undefined)[];
  readonly maxDelays: readonly (number | undefined)[];
}

/** The factors on the estimates at which slack is sampled. */
const STRETCHES = [0, 1, 2, 4];
/** A sum is off the critical path if, this much slower than its estimate, it stays within this share of that path. */
const OFF_CRITICAL = { stretch: 1.5, share: 0.75 };

/** Mapping may make logic far faster than its estimate. A sum gives up speed only for this share of one. */
const SURE_SHARE = 0.6;

export class DesignTiming {
  readonly setting: TimingContext;
  /** By site: the most sums that any path passes before it. */
  readonly depths: readonly number[];
  private readonly graph: TimingGraph;
  private readonly estimates: readonly SumEstimate[];
  private readonly amidEstimates: ReadonlySet<number>;

  /** With `whole`, the paths that pass no sum count too, if the design is small. */
  constructor(
    design: Design,
    private readonly sites: readonly Site[],
    technology: Technology,
    constraints: Constraints,
    whole = false,
    ahead: Pick<TimingContext, 'buffered' | 'gateShare'> = {},
  ) {
    this.setting = {
      technology,
      typicalGate: typicalGateOf(technology),
      classes: new PathClasses(constraints),
      ...ahead,
    };
    this.graph = buildGraph(design, sites, this.setting, whole ? 'all-if-small' : 'sums');
    this.estimates = sites.map(({ sum }) => estimateSum(sum));
    this.depths = depthsOf(this.graph);
    this.amidEstimates = sitesAmidEstimates(this.graph);
  }

  get warnings(): readonly string[] {
    return this.graph.warnings;
  }

  /** Sums that are still to be built share each path's time in proportion to their estimates. */
  time(progress: Progress): SiteTiming[] {
    const mayShare = this.depths.some((depth, site) => depth > 0 && !progress.netlists[site]);
    const analysis = this.analyse(progress, () => 1);
    if (!mayShare || analysis.placements.every(({ limit }) => limit === undefined)) return this.bySite(analysis);
    const slacks = STRETCHES.map((stretch) =>
      this.slacks(stretch === 1 ? analysis : this.analyse(progress, () => stretch)),
    );
    return this.bySite(this.analyse(progress, (site) => stretchWithoutSlack(slacks.map((each) => each[site]))));
  }

  /** By site: the boundary in which to make a sum fast, with no more of the estimates than is sure. */
  sureBoundaries(progress: Progress): (Boundary | undefined)[] {
    if (this.amidEstimates.size === 0) return [];
    return this.bySite(this.analyse(progress, () => 1, SURE_SHARE)).map(({ isEstimated, surroundings }) =>
      isEstimated ? surroundings.boundary : undefined,
    );
  }

  /** By site, before any sum is built: the slack if each takes its estimate times its stretch. */
  estimatedSlacks(stretchOf: (site: number) => number): number[] {
    return this.slacks(this.analyse({ netlists: [], maxDelays: [] }, stretchOf));
  }

  /** For a design without a clock: a limit for each site that is far off the critical path, which keeps it there. */
  offCriticalLimits(): (number | undefined)[] {
    if (this.graph.designCount > 1) return [];
    const limit = OFF_CRITICAL.share * this.analyse({ netlists: [], maxDelays: [] }, () => 1, SURE_SHARE).longestPath;
    const slower = this.analyse({ netlists: [], maxDelays: this.sites.map(() => limit) }, () => OFF_CRITICAL.stretch);
    return this.slacks(slower).map((slack) => (slack >= 0 && slack < Infinity ? limit : undefined));
  }

  private analyse({ netlists, maxDelays }: Progress, stretchOf: (site: number) => number, estimateShare = 1): Analysis {
    const states = this.estimates.map((estimate, site) => {
      const netlist = netlists[site];
      return netlist ? { netlist } : { estimate, stretch: stretchOf(site) };
    });
    return analyse(this.graph, states, maxDelays, { ...this.setting, estimateShare });
  }

  private slacks({ placements }: Analysis): number[] {
    const slacks = this.sites.map(() => Infinity);
    for (const { site, slack = Infinity } of placements) slacks[site] = Math.min(slacks[site], slack);
    return slacks;
  }

  private bySite({ placements }: Analysis): SiteTiming[] {
    const placed = this.sites.map((): Analysis['placements'][number][] => []);
    for (const placement of placements) placed[placement.site].push(placement);
    return placed.map((all, site) => {
      const slack = least(all.map((placement) => placement.slack ?? Infinity));
      return {
        surroundings: mergeSurroundings(all, this.sites[site].sum, this.setting),
        arrival: greatest(all.map(({ arrival }) => arrival)),
        slack: slack === Infinity ? undefined : slack,
        isEstimated: this.amidEstimates.has(site),
      };
    });
  }
}

/** Slack is concave in the stretch, so that interpolation errs on the safe side. */
function stretchWithoutSlack(slacks: readonly number[]): number {
  const missed = slacks.findIndex((slack) => slack < 0);
  if (missed < 0) return slacks[0] === Infinity ? 1 : STRETCHES.at(-1)!;
  if (missed === 0) return 1;
  const share = slacks[missed - 1] / (slacks[missed - 1] - slacks[missed]);
  return STRETCHES[missed - 1] + share * (STRETCHES[missed] - STRETCHES[missed - 1]);
}

function sitesAmidEstimates({ nodes, order, ends, placements }: TimingGraph): Set<number> {
  const [after, before] = [new Uint8Array(nodes.length), new Uint8Array(nodes.length)];
  const sourcesOf = (node: number): number[] => [...nodes[node].source.from].filter((from) => from !== undefined);
  const isEstimate = (node: number): boolean => nodes[node].source.kind === 'estimated';
  for (const node of order) after[node] = Number(isEstimate(node) || sourcesOf(node).some((from) => after[from]));
  for (const { node, estimated } of ends) before[node] ||= Number(estimated === true);
  for (const node of order.toReversed())
    if (before[node] || isEstimate(node)) for (const from of sourcesOf(node)) before[from] = 1;
  const amid = placements.filter(
    ({ inputs, outputs }) => inputs.some((node) => after[node]) || outputs.some((node) => before[node ?? -1]),
  );
  return new Set(amid.map(({ site }) => site));
}

function depthsOf({ nodes, order, placements, sites }: TimingGraph): number[] {
  const passed = new Int32Array(nodes.length);
  const depths = sites.map(() => 0);
  for (const node of order) {
    const { source } = nodes[node];
    for (const from of source.from) if (from !== undefined) passed[node] = Math.max(passed[node], passed[from]);
    if (source.kind !== 'sum') continue;
    const { site } = placements[source.placement];
    depths[site] = Math.max(depths[site], passed[node]++);
  }
  return depths;
}
