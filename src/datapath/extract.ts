import type { Design } from '../design/design.js';
import { settingsOf, wholeNumber, type Settings } from '../arithmetic/sum/settings.js';
import { steeringOf } from './cells/attributes.js';
import type { Situation } from './choose.js';
import { ModuleSums, sumCellsOf } from './module-sums.js';
import { Operators } from './cells/operators.js';
import type { Site, Skipped } from './site.js';
import { Units } from './units.js';

/** What `synth` and the command inside Yosys add. It is no part of the API. */
export interface HostOptions {
  /** A cell that this turns down is neither replaced nor fused. By default all are selected. */
  readonly isSelected?: (module: string, cell: string) => boolean;
  /** ABC comes next, so what it does better is left to it, unless `minBits` is 0. */
  readonly inFlow?: boolean;
}

export interface ExtractOptions extends Settings, HostOptions {
  /** Whether additions, selects, masks and comparisons around products may join their sums. By default they may. */
  readonly fuse?: boolean;
  /** Multipliers with a narrower operand are left alone. By default 0. */
  readonly minBits?: number;
}

export interface Extraction {
  readonly sites: readonly Site[];
  readonly skipped: readonly Skipped[];
}

/**
 * Gets the design's sites with all that can be fused, and gives the situation of each that has a datapath. One that
 * has none keeps only its plain sums.
 */
export type Situate = (sites: readonly Site[]) => (Situation | undefined)[];

/** All inputs come at once, and area counts as much as delay. */
const betweenPorts: Situate = (sites) =>
  sites.map(({ inputs, outputs }) => ({
    arrivals: inputs.map(() => 0),
    tails: outputs.map(() => 0),
    meritOf: (delay, area) => Math.log(delay * area),
  }));

/** Finds every multiplier of a design, in the file's order: each is in one site, or is skipped with a reason. */
export function extractSums(design: Design, options: ExtractOptions = {}, situate = betweenPorts): Extraction {
  const minBits = wholeNumber(0)(String(options.minBits ?? 0), 'minBits');
  const settings = settingsOf(options);
  const modules = [...design.modules.values()].flatMap((module) => {
    const cells = sumCellsOf(module);
    if (cells.length === 0) return [];
    const isSelected = (cell: string): boolean => options.isSelected?.(module.name, cell) ?? true;
    const operators = new Operators(module, design.file, minBits, isSelected);
    const defaults = {
      ...settings,
      ...steeringOf(module.attributes, { file: design.file, within: `module ${module.name}` }),
    };
    const units = new Units(operators, defaults, options.fuse !== false);
    return new ModuleSums(units, cells, options.inFlow === true && minBits > 0);
  });
  const largest = modules.flatMap((module) => module.sites());
  if (largest.some(({ sum }) => sum.datapath)) {
    const situations = situate(largest);
    for (const module of modules) module.choose(situations.filter((_, site) => largest[site].module === module.module));
  }
  return {
    sites: modules.flatMap((module) => module.sites(true)),
    skipped: modules.flatMap((module) => module.skipped()),
  };
}
