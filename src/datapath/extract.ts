import type { YosysDesign, Module } from '../formats/yosys/design.js';
import { settingsOf, wholeNumber, type Settings } from '../arithmetic/sum/settings.js';
import { SKIP_ATTRIBUTE, steeringOf, type Steering } from './attributes.js';
import { MULTIPLYING_TYPES } from './expressions.js';
import { fuse, groupOf, type FusedGroup } from './fuse.js';
import { reasonToLeave } from './left-to-abc.js';
import { Operators, type Operator } from './operators.js';
import type { Site, Skipped } from './site.js';
import { netsOf, replaceNets } from './terms.js';

/** What `synth` and the command inside Yosys add. It is no part of the API. */
export interface HostOptions {
  /** A cell that this turns down is neither replaced nor fused. By default all are selected. */
  readonly isSelected?: (module: string, cell: string) => boolean;
  /** ABC comes next, so what it does better is left to it, unless `minBits` is 0. */
  readonly inFlow?: boolean;
}

export interface ExtractOptions extends Settings, HostOptions {
  /** Whether the additions around products join their sums. By default they do. */
  readonly fuse?: boolean;
  /** Multipliers with a narrower operand are left alone. By default 0. */
  readonly minBits?: number;
}

export interface Extraction {
  readonly sites: readonly Site[];
  readonly skipped: readonly Skipped[];
}

/** Finds every multiplier of a design, in the file's order: each is in one site, or is skipped with a reason. */
export function extractSums(design: YosysDesign, options: ExtractOptions = {}): Extraction {
  const minBits = wholeNumber(0)(String(options.minBits ?? 0), 'minBits');
  const settings = settingsOf(options);
  const leavesToAbc = options.inFlow === true && minBits > 0;
  const found = [...design.modules.values()].flatMap((module) => {
    const candidates = cellsThatMayMultiply(module);
    if (candidates.length === 0) return [];
    const isSelected = (cell: string): boolean => options.isSelected?.(module.name, cell) ?? true;
    const operators = new Operators(module, design.file, minBits, isSelected);
    const multipliers = candidates.map((index) => operators.at(index)!).filter((operator) => operator.multiplies);
    const place = { file: design.file, within: `module ${module.name}` };
    const defaults = { ...settings, ...steeringOf(module.attributes, place) };
    const groups = options.fuse === false ? multipliers.map(groupOf) : fuse(multipliers, operators, defaults);
    return groups
      .sort((a, b) => multipliersOf(a)[0].index - multipliersOf(b)[0].index)
      .flatMap((group) => settle(group, module, defaults, leavesToAbc));
  });
  return { sites: found.filter((entry) => 'sum' in entry), skipped: found.filter((entry) => 'reason' in entry) };
}

function cellsThatMayMultiply({ cells }: Module): number[] {
  const indices: number[] = [];
  for (let index = 0; index < cells.count; index++) if (MULTIPLYING_TYPES.has(cells.typeAt(index))) indices.push(index);
  return indices;
}

function multipliersOf(group: FusedGroup): Operator[] {
  return group.operators.filter((operator) => operator.multiplies).sort((a, b) => a.index - b.index);
}

function settle(group: FusedGroup, module: Module, defaults: Steering, leavesToAbc: boolean): (Site | Skipped)[] {
  const [root] = group.operators;
  const { skip, ...settings } = { ...defaults, ...group.steering };
  const unread = root.read.includes(true) ? undefined : 'nothing reads its result';
  const refusal = skip ? `it has the attribute ${SKIP_ATTRIBUTE}` : (root.refusal ?? unread);
  const reason = refusal ?? (leavesToAbc ? reasonToLeave(module, group.terms, root.result) : undefined);
  if (reason) return multipliersOf(group).map(({ origin }) => ({ origin, reason }));

  // Numbered by first appearance, so that equal sums in different places are equal values.
  const inputs = netsOf(group.terms);
  const inputOf = new Map(inputs.map((net, index) => [net, index]));
  const terms = replaceNets(group.terms, (net) => inputOf.get(net)!);
  return [
    {
      origin: multipliersOf(group)[0].origin,
      module,
      cells: group.operators.map((operator) => operator.index),
      sum: { inputCount: inputs.length, width: root.result.length, terms, read: root.read },
      inputs,
      outputs: root.result,
      settings,
    },
  ];
}
