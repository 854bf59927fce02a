// Moves the registers into sums that are cells already.

import type { Site } from '../../datapath/site.js';
import type { Design, Edits } from '../../design/design.js';
import { isNet } from '../../design/module.js';
import { netsOn } from '../../design/module-bits.js';
import { objectiveOf } from '../../mapping/objective.js';
import type { PipelineClaim } from '../../proof/registers/claims.js';
import type { ModuleRegisters } from '../../retiming/module-registers.js';
import { buildPipeline, chooseCuts, type Pipelined, type PipelineRequest } from '../../retiming/pipeline.js';
import { registersIn, type SumCells } from '../../retiming/regions.js';
import { REASONS } from '../../retiming/staying.js';
import { digestOf } from '../../support/cache.js';
import { groupBy } from '../../support/groups.js';
import { Timer } from '../../timing/timer.js';
import { judgeTiming, judgeViolations } from '../assess.js';
import type { Replacement } from '../replace.js';
import { describeOrigin } from '../report/places.js';
import { instanceName, type MappedSum, splice } from '../splice.js';
import { pipelineFigures } from './figures.js';
import { hintsOf } from './hints.js';
import { layoutOf, logicOf, netsBesideSum, boundaryNetsOf, surroundingsOf } from './layout.js';
import { namesOf, stayedOf } from './names.js';
import { keyOfSum, type RetimingPlan } from './plan.js';
import { claimOf, regionsOf, type RetimingSetting, type SiteRegion } from './site-regions.js';

export interface Moved {
  readonly replacements: readonly Replacement[];
  readonly edits: Edits;
  readonly claims: readonly PipelineClaim[];
  readonly warnings: readonly string[];
}

/** With registers, --max-delay limits the period. */
export function periodLimit({ settings: { maxDelay } }: Site, clock: number | undefined): number | undefined {
  return maxDelay === undefined ? clock : Math.min(maxDelay, clock ?? Infinity);
}

export function moveRegisters(
  design: Design,
  given: readonly Replacement[],
  plan: RetimingPlan,
  setting: RetimingSetting & Pick<PipelineRequest, 'isFinishedLater'>,
): Moved {
  const { technology, constraints, isFinishedLater } = setting;
  const bySite = new Map(given.map((replacement) => [replacement.site, replacement]));
  const sites = [...bySite.keys()].filter((site) => plan.retimed.has(keyOfSum(site)));
  const cellsOf = (site: Site, registers: ModuleRegisters) => builtCells(registers, bySite.get(site)!.entry.prefix);
  const blocks: (MappedSum & { found: SiteRegion })[] = [];
  const [claims, warnings]: [PipelineClaim[], string[]] = [[], []];
  const known = new Map<string, Pipelined>();
  let timed: Timer | undefined;

  for (const found of regionsOf(design, sites, cellsOf, setting)) {
    const { site, region, registers } = found;
    const replacement = bySite.get(site)!;
    const { entry, request } = replacement;
    const products = plan.products.filter(
      ({ claim: { module, name } }) => module === entry.module && entry.absorbed.includes(name),
    );
    const movable = registersIn(region).map(({ output }) => output);
    const retimingFigures = (moved: readonly number[], useless: readonly number[]) => ({
      moved: [...products.flatMap(({ names }) => names), ...namesOf(registers, moved)],
      stayed: stayedOf(registers, [...region.staying, ...useless.map((net) => [net, REASONS.useless] as const)]),
    });
    bySite.set(site, { ...replacement, entry: { ...entry, retiming: retimingFigures([], movable) } });
    if (movable.length === 0) continue;

    const { boundary, limit } = surroundingsOf(found, (timed ??= new Timer(design, technology, constraints)));
    const maxDelay = periodLimit(site, limit);
    const { goal, effort } = request.choices;
    const wanted = { boundary, effort, isFinishedLater, objective: objectiveOf({ goal, maxDelay }) };
    const { logic, nets } = logicOf(found, technology);
    const source = { ...layoutOf(region), logic };
    const cuts = chooseCuts(source, wanted, technology);
    if (!cuts.gains) continue;

    // A design may repeat one pipeline many times.
    const key = digestOf(JSON.stringify([source, wanted]));
    const pipelined = known.get(key) ?? buildPipeline(source, cuts, wanted, technology);
    known.set(key, pipelined);
    const { netlist } = pipelined;
    const { slack } = judgeTiming(pipelined.timing, maxDelay, {});
    const figures = { ...pipelineFigures(source, pipelined, technology), slackNs: slack };
    bySite.set(site, {
      ...replacement,
      pipelined,
      region,
      entry: { ...entry, ...figures, retiming: retimingFigures(movable, []) },
    });
    const exceeded = isFinishedLater ? [] : judgeViolations(pipelined.timing.violations, {});
    warnings.push(...exceeded.map((text) => `${describeOrigin(site.origin)}: ${text}`));
    const nameOf = (index: number): string => instanceName(entry.prefix, netlist.instances[index], index);
    const hints = hintsOf(source, pipelined, technology.library, (net) => nets[net], nameOf);
    claims.push({ ...claimOf(found), layersBefore: region.layersBefore, ...hints });
    const ports = boundaryNetsOf(region);
    const sum = { ...site.sum, read: ports.outputs.map(() => true) };
    const place = { ...site, ...ports, sum, module: registers.module, cells: [...region.sum.cells] };
    blocks.push({ found, netlist, prefix: entry.prefix, site: place });
  }

  const edits = new Map(splice(blocks, technology));
  for (const own of groupBy(blocks, ({ site }) => site.module.name)) {
    const { registers } = own[0].found;
    const edit = edits.get(registers.module.name)!;
    const rest = registers.without(new Set(own.flatMap(({ found }) => netsBesideSum(found.region))));
    const removedCells = new Set([...edit.removedCells, ...rest.removedCells]);
    edits.set(registers.module.name, { ...edit, removedCells, addedCells: [...rest.addedCells, ...edit.addedCells] });
  }
  return { replacements: [...bySite.values()], edits, claims, warnings };
}

/** The gates whose names start with the prefix. A tie cell is no gate. */
function builtCells(registers: ModuleRegisters, prefix: string): SumCells {
  const { cells } = registers.module;
  const own = new Set<number>();
  for (const index of cells.ids()) {
    if (cells.nameAt(index).startsWith(prefix) && netsOn(registers.cellAt(index), false).length > 0) own.add(index);
  }
  const [read, driven] = [false, true].map(
    (outputs) => new Set([...own].flatMap((index) => netsOn(registers.cellAt(index), outputs)).filter(isNet)),
  );
  const leaves = (net: number): boolean => registers.isSeen(net) || cells.on(net).some((index) => !own.has(index));
  return { cells: own, inputs: [...read].filter((net) => !driven.has(net)), outputs: [...driven].filter(leaves) };
}
