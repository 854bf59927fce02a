// Before the sums are built: which they are, and which of them get registers.

import type { Extraction } from '../../datapath/extract.js';
import type { Site } from '../../datapath/site.js';
import type { Design, Edits } from '../../design/design.js';
import { idsByName, isNet } from '../../design/module.js';
import { isSet } from '../../design/values.js';
import { productEdits } from '../../proof/registers/design.js';
import { ModuleRegisters } from '../../retiming/module-registers.js';
import { registersIn, type SumCells } from '../../retiming/regions.js';
import { Timer } from '../../timing/timer.js';
import { findSums } from '../find-sums.js';
import type { ReplaceOptions } from '../replace.js';
import { isOneDesign, pathsBesideSums } from './other-paths.js';
import { hasFused, type PlannedMove, productMove } from './products.js';
import { regionsOf, type RetimingSetting, type SiteRegion } from './site-regions.js';

export interface RetimingPlan {
  /** The registers between a product and the sum that it feeds stand before the product here, so that the two fuse. */
  readonly design: Design;
  readonly edits: Edits;
  readonly products: readonly PlannedMove[];
  /** In that design. */
  readonly sums: Extraction;
  /** By `keyOfSum`: the sums that may be retimed, and the others with what they could have. */
  readonly retimed: ReadonlyMap<string, SiteRegion>;
  readonly others: ReadonlyMap<string, SiteRegion>;
  /** Those that were asked for, but have no registers to take, or none that would shorten the design's period. */
  readonly unmoved: ReadonlyMap<string, SiteRegion>;
}

/** Unmapped logic may turn out to take as little as this share of its estimated delay. */
const LEAST_OF_ESTIMATE = 0.5;

export const keyOfSum = ({ origin }: Pick<Site, 'origin'>): string => JSON.stringify([origin.module, origin.cell]);

const bySum = (regions: readonly SiteRegion[]) => new Map(regions.map((each) => [keyOfSum(each.site), each]));

export function planRetiming(given: Design, options: ReplaceOptions, setting: RetimingSetting): RetimingPlan {
  const first = sumsApartFromRegisters(given, () => true, options, setting);
  const all = regionsOf(given, first.sums.sites, cellsOfSite, setting);
  const others = bySum(all.filter((each) => !isWanted(each)));
  const asked = all.filter(isWanted);
  // An attribute is obeyed in any case, and so is a sum's own limit.
  const optional = asked.filter(({ site }) => options.retime && site.settings.maxDelay === undefined);
  const needless = new Set(
    options.holdsRegisters ? optional : surelyNotCritical(given, optional.filter(hasLayers), setting),
  );
  const moving = new Set(asked.flatMap((each) => (hasLayers(each) && !needless.has(each) ? each.site.module : [])));
  // Where nothing moves, the module is built as it would be without retiming.
  const wanted = asked.filter((each) => moving.has(each.site.module) && !needless.has(each));
  const unmoved = bySum(asked.filter((each) => needless.has(each) || !moving.has(each.site.module)));
  const names = new Set(wanted.flatMap(({ site }) => cellNames(site)));
  const modules = new Set(wanted.map(({ site }) => site.module.name));
  const isRetimed = (module: string): boolean => modules.has(module);

  // A move stands only if the product then fuses.
  for (let products = wanted.flatMap((each) => productMove(each) ?? []); ;) {
    const claims = products.map(({ claim }) => claim);
    const edits = productEdits(given, claims);
    const design = edits.size === 0 ? given : given.copy().apply(edits);
    const isAsFirst = edits.size === 0 && [...first.excludedIn].every(isRetimed);
    const { sums } = isAsFirst ? first : sumsApartFromRegisters(design, isRetimed, options, setting);
    const isOwn = (site: Site): boolean =>
      isRetimed(site.module.name) && cellNames(site).some((name) => names.has(name));
    const sites = sums.sites.map((site) =>
      isOwn(site) ? { ...site, settings: { ...site.settings, retime: true } } : site,
    );
    const retimed = regionsOf(design, sites.filter(isOwn), cellsOfSite, setting);
    const kept = products.filter((move) => retimed.some((found) => hasFused(move, found)));
    if (kept.length === products.length)
      return {
        design,
        edits,
        products,
        sums: { ...sums, sites },
        retimed: bySum(retimed),
        others,
        unmoved,
      };
    products = kept;
  }
}

const hasLayers = ({ region }: SiteRegion): boolean => region.layers.length > 0;

/**
 * The sums whose paths are surely no longer than others that no move can shorten. Under a limit that the design may
 * meet, the cuts are chosen for that limit instead.
 */
function surelyNotCritical(design: Design, movable: readonly SiteRegion[], setting: RetimingSetting): SiteRegion[] {
  const { clocks, exceptions } = setting.constraints;
  if (movable.length === 0 || !isOneDesign(design) || clocks.length > 1 || exceptions.length > 0) return [];
  const owners = new Map(
    movable.flatMap((each) => each.site.cells.map((cell) => [`${cell} ${each.site.module.name}`, each])),
  );
  const timer = new Timer(design, setting.technology, setting.constraints);
  const { otherPeriod, exceeds } = pathsBesideSums(timer, ({ name }, cell) => owners.get(`${cell} ${name}`));
  const bound = LEAST_OF_ESTIMATE * otherPeriod;
  return bound > (clocks[0]?.period ?? 0) ? movable.filter((each) => !exceeds(each, bound)) : [];
}

/**
 * A sum that took in the multiplexer which holds or resets a register would keep that register from moving, so in some
 * modules none does. `excludedIn` names those in which such a multiplexer was left out.
 */
function sumsApartFromRegisters(
  design: Design,
  appliesTo: (module: string) => boolean,
  options: ReplaceOptions,
  { technology }: RetimingSetting,
): { sums: Extraction; excludedIn: ReadonlySet<string> } {
  const known = new Map<string, { registers: ModuleRegisters; indices: ReadonlyMap<string, number> }>();
  const excludedIn = new Set<string>();
  const isRegisterMultiplexer = (name: string, cell: string): boolean => {
    if (!appliesTo(name)) return false;
    const module = design.modules.get(name)!;
    if (!known.has(name))
      known.set(name, { registers: new ModuleRegisters(module, technology.library), indices: idsByName(module.cells) });
    const { registers, indices } = known.get(name)!;
    if (!registers.isPartOfRegister(indices.get(cell)!)) return false;
    excludedIn.add(name);
    return true;
  };
  const isSelected = (module: string, cell: string): boolean =>
    (options.isSelected?.(module, cell) ?? true) && !isRegisterMultiplexer(module, cell);
  const { sites, skipped } = findSums(design, technology, { ...options, isSelected });
  const withStops = sites.map((site) => ({
    ...site,
    stops: site.stops?.filter(({ cell }) => !isRegisterMultiplexer(site.module.name, cell)),
  }));
  return { sums: { sites: withStops, skipped }, excludedIn };
}

const cellsOfSite = ({ cells, inputs, outputs, sum }: Site): SumCells => ({
  cells: new Set(cells),
  inputs,
  outputs: outputs.filter((_, bit) => sum.read[bit]).filter(isNet),
});

const cellNames = ({ module, cells }: Site): string[] =>
  cells.map((cell) => JSON.stringify([module.name, module.cells.nameAt(cell)]));

/** The attribute may also stand on a register that would move. */
function isWanted({ site, region, registers }: SiteRegion): boolean {
  const wires = (): boolean =>
    registersIn(region).some(({ output }) =>
      registers.wiresOn(output).some(({ attributes }) => isSet(attributes, 'mulsmith_retime')),
    );
  return site.settings.retime ?? wires();
}
