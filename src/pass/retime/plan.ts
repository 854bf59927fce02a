// Before the sums are built: which of them get registers, and what each is then built for.

import type { ExtractOptions } from '../../datapath/extract.js';
import type { Site } from '../../datapath/site.js';
import type { Technology } from '../../formats/liberty/library.js';
import type { Constraints } from '../../formats/sdc/constraints.js';
import { hasReset } from '../../formats/yosys/bit-cells.js';
import { isNet, type YosysDesign } from '../../formats/yosys/design.js';
import { applyEdits, type Edits } from '../../formats/yosys/edits.js';
import { isSet } from '../../formats/yosys/values.js';
import type { MovedRegisters } from '../../proof/registers/claims.js';
import { productEdits } from '../../proof/registers/design.js';
import { hasZeroProduct } from '../../proof/registers/product.js';
import { ModuleRegisters, type Register } from '../../retiming/module-registers.js';
import { findRegions, isOperandRegister, type Region, registersIn, type SumCells } from '../../retiming/regions.js';
import { StayingRules } from '../../retiming/staying.js';
import { groupBy } from '../../support/groups.js';
import { findSums } from '../find-sums.js';
import { namesOf } from './names.js';

export interface RetimingSetting {
  readonly technology: Technology;
  readonly constraints: Constraints;
}

export interface SiteRegion {
  readonly site: Site;
  readonly region: Region;
  readonly registers: ModuleRegisters;
}

export interface RetimingPlan {
  /** The registers between a product and the sum that it feeds stand before the product here, so that the two fuse. */
  readonly design: YosysDesign;
  readonly edits: Edits;
  readonly products: readonly { readonly claim: MovedRegisters; readonly names: readonly string[] }[];
  /** By `keyOfSum`: the sums that may be retimed, and the others with what they could have. */
  readonly retimed: ReadonlyMap<string, SiteRegion>;
  readonly others: ReadonlyMap<string, SiteRegion>;
}

export const keyOfSum = ({ origin }: Pick<Site, 'origin'>): string => JSON.stringify([origin.module, origin.cell]);

export function planRetiming(given: YosysDesign, options: ExtractOptions, setting: RetimingSetting): RetimingPlan {
  const all = regionsOf(given, findSums(given, setting.technology, options).sites, cellsOfSite, setting);
  const wanted = all.filter(isWanted);
  const others = new Map(all.filter((each) => !isWanted(each)).map((each) => [keyOfSum(each.site), each]));
  const names = new Set(wanted.flatMap(({ site }) => cellNames(site)));

  // A move stands only if the product then fuses, and its registers can move on into the fused sum.
  for (let products = wanted.flatMap(productMove); ;) {
    const edits = productEdits(
      given,
      products.map(({ claim }) => claim),
    );
    const design = applyEdits(given, edits);
    const sites =
      edits.size === 0 ? wanted.map(({ site }) => site) : findSums(design, setting.technology, options).sites;
    const own = sites.filter((site) => cellNames(site).some((name) => names.has(name)));
    const retimed = regionsOf(design, own, cellsOfSite, setting);
    const fused = new Set(retimed.filter(isFused).flatMap(({ site }) => cellNames(site)));
    const kept = products.filter(({ claim: { module, name } }) => fused.has(JSON.stringify([module, name])));
    if (kept.length === products.length) {
      return { design, edits, products, retimed: new Map(retimed.map((each) => [keyOfSum(each.site), each])), others };
    }
    products = kept;
  }
}

/** In the order of the sites, which must be that of their modules. */
export function regionsOf(
  design: YosysDesign,
  sites: readonly Site[],
  cellsOf: (site: Site, registers: ModuleRegisters) => SumCells,
  { technology, constraints }: RetimingSetting,
): SiteRegion[] {
  const rules = new StayingRules(design, technology, constraints);
  return groupBy(sites, ({ module }) => module.name).flatMap((own) => {
    const registers = new ModuleRegisters(design.modules.get(own[0].module.name)!, technology.library);
    const regions = findRegions(
      registers,
      own.map((site) => cellsOf(site, registers)),
      rules,
    );
    return own.map((site, index) => ({ site, region: regions[index], registers }));
  });
}

export function claimOf(
  { site, region }: SiteRegion,
  layers = region.layers,
  moved: readonly Register[] = registersIn(region),
): MovedRegisters {
  return {
    module: site.module.name,
    name: site.origin.cell,
    layers,
    registers: moved.map(({ output, data, resetValue }) => [output, data as number, resetValue]),
    multiplexers: moved.flatMap(({ multiplexers }) => multiplexers),
  };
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

/** For a lone product whose bits all pass the same layers, and reset to zero there. */
function productMove(found: SiteRegion): RetimingPlan['products'] {
  const { site, region, registers } = found;
  const [product, layers] = [registers.cellAt(site.cells[0]), region.layers.slice(region.layersBefore)];
  const moved = [...new Set(region.outputs.flatMap(({ chain }) => chain))];
  const isMovable =
    site.cells.length === 1 &&
    product.type === '$mul' &&
    !site.settings.approximate &&
    layers.length > 0 &&
    region.gates.length === 0 &&
    region.outputs.every(({ chain }) => chain.length === layers.length) &&
    moved.every(({ resetValue }) => resetValue === '0') &&
    (!layers.some(hasReset) || hasZeroProduct(product));
  const feedsLogic = region.outputs.some(
    ({ chain }) => chain.length > 0 && registers.readersOf(chain.at(-1)!.output).some(({ bit }) => !bit),
  );
  const names = (): string[] =>
    namesOf(
      registers,
      moved.map(({ output }) => output),
    );
  return isMovable && feedsLogic ? [{ claim: claimOf(found, layers, moved), names: names() }] : [];
}

function isFused({ site, region, registers }: SiteRegion): boolean {
  const stays = [...region.staying.keys()].flatMap((net) => registers.registerAt(net) ?? []);
  return site.cells.length > 1 && !stays.some((register) => isOperandRegister(registers, register));
}
