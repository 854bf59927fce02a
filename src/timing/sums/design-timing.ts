// The timing of a design's sums, as more and more of them are built.

import type { Constraints } from '../../formats/sdc/constraints.js';
import type { Site } from '../../datapath/site.js';
import type { GateNetlist } from '../../netlist/netlist.js';
import type { Technology } from '../../formats/liberty/library.js';
import type { Design } from '../../design/design.js';
import { greatest, least } from '../../support/extremes.js';
import { Analysis } from '../analysis/analysis.js';
import { type ClassTimes, noPath } from '../analysis/required.js';
import type { Boundary, Surroundings } from '../boundary.js';
import { DesignRules } from '../constraints/design-rules.js';
import { FALL, RISE } from '../delay-calculation.js';
import { FlatDesign } from '../design/flat-design.js';
import { Credits } from '../design/credits.js';
import { inputAt } from '../design/surroundings.js';
import type { GraphInstance, GraphPin, TimingNode } from '../graph/graph.js';
import { Order } from '../graph/order.js';
import { mergeSurroundings, type TimingContext } from './merge.js';
import { type Placement, Placements } from './placements.js';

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

/** What is still to happen to the logic around the sums. */
export interface Expected {
  /** Whether a library cell that drives several sums will get buffers. */
  readonly buffered?: boolean;
  /** The share of their delay that the gates outside the sums will keep once they are optimised. */
  readonly gateShare?: number;
}

interface PlacementTiming extends Surroundings, Pick<SiteTiming, 'arrival' | 'slack'> {
  readonly site: number;
}

/** The factors on the estimates at which slack is sampled. */
const SAMPLED_FACTORS = [0, 1, 2, 4];
/** A sum is off the critical path if, this much slower than its estimate, it stays within this share of that path. */
const OFF_CRITICAL = { factor: 1.5, share: 0.75 };

/** Mapping may make logic far faster than its estimate, so only this share of an estimated delay is taken as sure. */
const SURE_SHARE = 0.6;

export class DesignTiming {
  readonly setting: TimingContext;
  /** By site: the most sums that any path passes before it. */
  readonly depths: readonly number[];
  readonly warnings: readonly string[];
  private readonly flat: FlatDesign;
  private readonly placements: Placements;
  private readonly nextToEstimates: ReadonlySet<number>;
  /** With all of each estimate, and with only the share that is sure. */
  private readonly analyses: Readonly<Record<'expected' | 'sure', Analysis>>;
  /** By site: the factor on its estimate. */
  private factors: readonly number[] = [];

  /** With `whole`, the paths that pass no sum count too, if the design is small. */
  constructor(
    design: Design,
    private readonly sites: readonly Site[],
    technology: Technology,
    constraints: Constraints,
    whole = false,
    { buffered, gateShare = 1 }: Expected = {},
  ) {
    const flat = (this.flat = new FlatDesign(design, technology, constraints));
    const placements = (this.placements = new Placements(flat, sites, whole));
    const { graph, typicalGate } = flat;
    this.setting = { technology, typicalGate };
    const readers = new Map<TimingNode, number>();
    for (const node of buffered ? placements.all.flatMap(({ inputs }) => inputs) : [])
      readers.set(node, (readers.get(node) ?? 0) + 1);
    const rules = new DesignRules(flat, constraints);
    const analysisWith = (estimateShare: number): Analysis =>
      new Analysis(graph, rules, {
        technology,
        typicalGate,
        derates: constraints.derates,
        getsBuffers: (node) => (readers.get(node) ?? 0) > 1,
        shareOf: (instance) => {
          const site = placements.siteOf[instance];
          const isEstimate = graph.modelOf(instance)!.kind === 'estimate';
          if (site === undefined) return isEstimate ? estimateShare : gateShare;
          return isEstimate ? (this.factors[site] ?? 1) : 1;
        },
      });
    this.analyses = { expected: analysisWith(1), sure: analysisWith(SURE_SHARE) };
    rules.update();
    const order = new Order(graph).all();
    this.depths = this.depthsAlong(order);
    this.nextToEstimates = this.sitesNextToEstimates(order);
    this.warnings = [...placements.warnings, ...rules.warnings, ...flat.warnings()];
  }

  /** Sums that are still to be built share each path's time in proportion to their estimates. */
  time(progress: Progress): SiteTiming[] {
    const hasChainedEstimates = this.depths.some((depth, site) => depth > 0 && !progress.netlists[site]);
    const analysis = this.analyse(progress, () => 1);
    if (!hasChainedEstimates || analysis.every(({ limit }) => limit === undefined)) return this.bySite(analysis);
    const slacks = SAMPLED_FACTORS.map((factor) =>
      this.slacks(factor === 1 ? analysis : this.analyse(progress, () => factor)),
    );
    return this.bySite(this.analyse(progress, (site) => factorAtZeroSlack(slacks.map((each) => each[site]))));
  }

  /** By site: its boundary with unmapped logic at `SURE_SHARE` of its delay. Undefined if none is around it. */
  sureBoundaries(progress: Progress): (Boundary | undefined)[] {
    if (this.nextToEstimates.size === 0) return [];
    return this.bySite(this.analyse(progress, () => 1, 'sure')).map(({ isEstimated, surroundings }) =>
      isEstimated ? surroundings.boundary : undefined,
    );
  }

  /** By site, before any sum is built: the slack if each takes its estimated delay times its factor. */
  estimatedSlacks(factorOf: (site: number) => number): number[] {
    const required = this.analysisOf([], factorOf, 'expected').required();
    const slackAt = (outputs: Placement['outputs']): number =>
      outputs.reduce((times, node) => (node === undefined ? times : required.worsen(times, node)), noPath()).slack;
    return this.slacks(this.placements.all.map(({ site, outputs }) => ({ site, slack: slackAt(outputs) })));
  }

  /** For a design without a clock: a limit for each site that is far off the critical path, which keeps it there. */
  offCriticalLimits(): (number | undefined)[] {
    if (this.placements.designCount > 1) return [];
    const longest = this.analysisOf([], () => 1, 'sure').ends.worst('length');
    const limit = OFF_CRITICAL.share * (longest ? longest.arrival + longest.tail : 0);
    const slower = this.analyse({ netlists: [], maxDelays: this.sites.map(() => limit) }, () => OFF_CRITICAL.factor);
    return this.slacks(slower).map((slack) => (slack >= 0 && slack < Infinity ? limit : undefined));
  }

  private analysisOf(
    netlists: Progress['netlists'],
    factorOf: (site: number) => number,
    share: 'expected' | 'sure',
  ): Analysis {
    const { placements, flat } = this;
    const factors = this.sites.map((_, site) => factorOf(site));
    placements.setNetlists(netlists);
    for (const { site, instances } of placements.all) {
      if (placements.isBuilt(site) || factors[site] === (this.factors[site] ?? 1)) continue;
      for (const node of flat.graph.nodesOf(instances.at(-1)!)) flat.graph.touch(node);
    }
    this.factors = factors;
    return this.analyses[share].update();
  }

  private analyse(
    { netlists, maxDelays }: Progress,
    factorOf: (site: number) => number,
    share: 'expected' | 'sure' = 'expected',
  ): PlacementTiming[] {
    const analysis = this.analysisOf(netlists, factorOf, share);
    return this.placements.all.map((placement) => this.timePlacement(placement, analysis, maxDelays[placement.site]));
  }

  /** Times are minus infinity where no path counts. */
  private timePlacement(
    { site, inputs, innerInputs, outputs }: Placement,
    analysis: Analysis,
    maxDelay = Infinity,
  ): PlacementTiming {
    const { graph, delays, arrivals } = analysis;
    const atOutputs = outputs.map((node) => (node === undefined ? [] : analysis.required().classesAt(node)));
    const limitedTimes = ({ required, tail }: ClassTimes): number[] =>
      required.map((time, edge) => Math.min(time, maxDelay - tail[edge]));
    const slack = least(
      atOutputs.flat().flatMap((times) => limitedTimes(times).map((time, edge) => time - times.arrival[edge])),
    );
    const deadlineOf = (times: ClassTimes): number =>
      slack < Infinity ? least(limitedTimes(times)) : -greatest(times.tail);
    const credits = new Credits(
      atOutputs.map((all) =>
        all.map((times) => ({ ...times, arrival: greatest(times.arrival), deadline: deadlineOf(times) })),
      ),
    );
    const { deadlines } = credits;
    const othersLoad = (bit: number): number =>
      Math.max(
        0,
        ...[RISE, FALL].map(
          (edge) => delays.load(graph.rootOf(inputs[bit]), edge) - delays.load(innerInputs[bit], edge),
        ),
      );
    const loadAt = (node: TimingNode): number => {
      const { rise, fall } = delays.measure(node);
      return Math.max(rise, fall);
    };
    const boundary: Boundary = {
      inputs: inputs.map((node, bit) => ({
        ...inputAt(this.flat, analysis, arrivals, node, credits),
        load: othersLoad(bit),
      })),
      outputs: outputs.map((node, bit) => ({
        tail: -deadlines[bit] / delays.derates.cell,
        load: node === undefined ? 0 : loadAt(node),
      })),
    };
    const arrival = Math.max(0, greatest(atOutputs.flat().flatMap((times) => times.arrival)));
    return slack < Infinity ? { site, boundary, limit: 0, arrival, slack } : { site, boundary, arrival };
  }

  private depthsAlong(order: readonly TimingNode[]): number[] {
    const { graph } = this.flat;
    const [passed, depths] = [new Int32Array(graph.nodeCount), this.sites.map(() => 0)];
    for (const node of order) {
      graph.forEachFanout(node, (next, pin) => {
        const site = this.placements.siteOf[graph.instanceOf(pin)];
        const enters = site !== undefined && graph.modelOf(graph.instanceOf(pin))!.kind === 'wire';
        if (enters) depths[site] = Math.max(depths[site], passed[node]);
        passed[next] = Math.max(passed[next], passed[node] + Number(enters));
      });
    }
    return depths;
  }

  /** The sites that share a path with unmapped logic or a black box. */
  private sitesNextToEstimates(order: readonly TimingNode[]): Set<number> {
    const { graph } = this.flat;
    const isEstimate = (instance: GraphInstance): boolean =>
      this.flat.cellOf(instance) !== undefined && ['estimate', 'box'].includes(graph.modelOf(instance)!.kind);
    const meets = (node: TimingNode, isOutput: boolean): boolean =>
      graph
        .pinsOn(node)
        .some((pin: GraphPin) => graph.pinModel(pin).isOutput === isOutput && isEstimate(graph.instanceOf(pin)));
    const [followsEstimate, leadsToEstimate] = [new Uint8Array(graph.nodeCount), new Uint8Array(graph.nodeCount)];
    for (const node of order) {
      followsEstimate[node] ||= Number(meets(node, true));
      if (followsEstimate[node]) graph.forEachFanout(node, (next) => (followsEstimate[next] = 1));
    }
    for (const node of order.toReversed()) {
      leadsToEstimate[node] ||= Number(meets(node, false));
      if (leadsToEstimate[node]) graph.forEachFanin(node, (previous) => (leadsToEstimate[previous] = 1));
    }
    const found = this.placements.all.filter(
      ({ inputs, outputs }) =>
        inputs.some((node) => followsEstimate[node]) ||
        outputs.some((node) => node !== undefined && leadsToEstimate[node]),
    );
    return new Set(found.map(({ site }) => site));
  }

  private slacks(placements: readonly Pick<PlacementTiming, 'site' | 'slack'>[]): number[] {
    const slacks = this.sites.map(() => Infinity);
    for (const { site, slack = Infinity } of placements) slacks[site] = Math.min(slacks[site], slack);
    return slacks;
  }

  private bySite(placements: readonly PlacementTiming[]): SiteTiming[] {
    const placed = this.sites.map((): PlacementTiming[] => []);
    for (const placement of placements) placed[placement.site].push(placement);
    return placed.map((all, site) => {
      const slack = least(all.map((placement) => placement.slack ?? Infinity));
      return {
        surroundings: mergeSurroundings(all, this.sites[site].sum, this.setting),
        arrival: greatest(all.map(({ arrival }) => arrival)),
        slack: slack === Infinity ? undefined : slack,
        isEstimated: this.nextToEstimates.has(site),
      };
    });
  }
}

/** Slack is concave in the factor, so that interpolation errs on the safe side. */
function factorAtZeroSlack(slacks: readonly number[]): number {
  const missed = slacks.findIndex((slack) => slack < 0);
  if (missed < 0) return slacks[0] === Infinity ? 1 : SAMPLED_FACTORS.at(-1)!;
  if (missed === 0) return 1;
  const share = slacks[missed - 1] / (slacks[missed - 1] - slacks[missed]);
  return SAMPLED_FACTORS[missed - 1] + share * (SAMPLED_FACTORS[missed] - SAMPLED_FACTORS[missed - 1]);
}
