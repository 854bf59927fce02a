import type { Design } from '../design/design.js';
import type { Module } from '../design/module.js';
import { settingsOf, wholeNumber, type Settings } from '../arithmetic/sum/settings.js';
import { steeringOf } from './cells/attributes.js';
import type { Situation } from './choose.js';
import { ModuleSums, sumCellsOf } from './module-sums.js';
import { Operators } from './cells/operators.js';
import type { Doubt } from './rewrites/choice.js';
import type { Site, Skipped } from './site.js';
import { Units } from './units.js';

/** What `synth` and the command inside Yosys add. It is no part of the API. */
export interface HostOptions {
  /** A cell that this turns down is neither replaced nor fused. By default all are selected. */
  readonly isSelected?: (module: string, cell: string) => boolean;
  /** ABC comes next, so what it does better is left to it, unless `minBits` is 0. `sums` is then on by default. */
  readonly inFlow?: boolean;
  /** No rewrite is made that has one of these, so that closure can measure the design both ways. */
  readonly withoutDoubts?: readonly Doubt[];
  /** Whether a rewrite relies on a cell, which then cannot be faithful. */
  readonly isHeldExact?: (module: string, cell: string) => boolean;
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

/** The arithmetic of a module, under the options and the module's attributes. `file` is for messages. */
export function unitsOf(module: Module, file: string, options: ExtractOptions): Units {
  const isSelected = (cell: string): boolean => options.isSelected?.(module.name, cell) ?? true;
  const operators = new Operators(module, file, minBitsOf(options), isSelected);
  const defaults = {
    ...settingsOf(options),
    ...steeringOf(module.attributes, { file, within: `module ${module.name}` }),
  };
  return new Units(operators, defaults, options.fuse !== false, options.inFlow === true);
}

const minBitsOf = ({ minBits = 0 }: ExtractOptions): number => wholeNumber(0)(String(minBits), 'minBits');

/** Finds every multiplier of a design, in the file's order: each is in one site, or is skipped with a reason. */
export function extractSums(design: Design, options: ExtractOptions = {}, situate = betweenPorts): Extraction {
  const leavesToAbc = minBitsOf(options) > 0 && options.inFlow === true;
  // A bad setting is refused even if there is nothing to build.
  settingsOf(options);
  const modules = [...design.modules.values()].flatMap((module) => {
    const cells = sumCellsOf(module);
    return cells.length === 0
      ? []
      : new ModuleSums(unitsOf(module, design.file, options), cells, leavesToAbc, options.isHeldExact);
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
