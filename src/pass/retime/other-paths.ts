// Moving registers shortens only the paths through their sums. The design's period is also bound by all the others.

import type { Design } from '../../design/design.js';
import { type Module, NO_EDIT } from '../../design/module.js';
import { isBox, isSet } from '../../design/values.js';
import { timeNetlist } from '../../timing/block.js';
import { Timer } from '../../timing/timer.js';
import type { Replacement } from '../replace.js';

/** A period must fall to this share to be worth moving registers for. */
export const WORTHWHILE = 0.9;

export interface PathsBesideSums<Sum> {
  /** The design's period without the sums. */
  readonly otherPeriod: number;
  /** Whether the sum's paths are so much longer than `period` that it pays to shorten them. */
  readonly exceeds: (sum: Sum, period: number) => boolean;
}

/** A netlist of several modules, none of them the top, has no one period. */
export function isOneDesign({ modules }: Design): boolean {
  const own = [...modules.values()].filter((module) => !isBox(module));
  return own.length === 1 || own.some(({ attributes }) => isSet(attributes, 'top'));
}

/** `sumOf` tells the cells of the sums that may take registers. */
export function pathsBesideSums<Sum extends object>(
  timer: Timer,
  sumOf: (module: Module, cell: number) => Sum | undefined,
): PathsBesideSums<Sum> {
  const { design, technology, constraints } = timer;
  const figures = timer.figuresBy((module, cell) => {
    const group = sumOf(module, cell);
    return group && { group, copy: '' };
  });
  const removals = [...design.modules.values()].map((module) => {
    const removedCells = new Set(module.cells.ids().filter((cell) => sumOf(module, cell) !== undefined));
    return [module.name, { ...NO_EDIT, removedCells }] as const;
  });
  const others = design.copy().apply(new Map(removals.filter(([, { removedCells }]) => removedCells.size > 0)));
  return {
    otherPeriod: new Timer(others, technology, constraints).period,
    exceeds: (sum, period) => period < WORTHWHILE * (figures.get(sum)?.longest ?? 0),
  };
}

/** Whether registers have moved, though the design's period is not clearly below the delay of any sum that took them. */
export function mayHaveMovedInVain(sums: readonly Replacement[], { period, technology }: Timer): boolean {
  const delayOf = ({ implementation, boundary }: Replacement): number => {
    const inputs = boundary.inputs.map((input) => ({ ...input, arrival: 0 }));
    const outputs = boundary.outputs.map((output) => ({ ...output, tail: 0 }));
    return timeNetlist(implementation.netlist, technology, { inputs, outputs }).delay;
  };
  const moved = sums.filter(({ pipelined }) => pipelined);
  return moved.length > 0 && moved.every((sum) => period > WORTHWHILE * delayOf(sum));
}
