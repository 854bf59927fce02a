// The registers that may move into each site of a design.

import type { Site } from '../../datapath/site.js';
import type { Technology } from '../../formats/liberty/library.js';
import type { Constraints } from '../../formats/sdc/constraints.js';
import type { Design } from '../../design/design.js';
import type { MovedRegisters } from '../../proof/registers/claims.js';
import { ModuleRegisters, type Register } from '../../retiming/module-registers.js';
import { findRegions, type RetimingRegion, registersIn, type SumCells } from '../../retiming/regions.js';
import { StayingRules } from '../../retiming/staying.js';
import { groupBy } from '../../support/groups.js';

export interface RetimingSetting {
  readonly technology: Technology;
  readonly constraints: Constraints;
}

export interface SiteRegion {
  readonly site: Site;
  readonly region: RetimingRegion;
  readonly registers: ModuleRegisters;
}

/** In the order of the sites, which must be that of their modules. */
export function regionsOf(
  design: Design,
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
