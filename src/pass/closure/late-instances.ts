// A module is built once for all its instances, and so for the latest of them. Those that are clearly later than the
// rest get a module of their own first, so that the rest stay small.

import type { Design } from '../../design/design.js';
import type { Module } from '../../design/module.js';
import { isBox } from '../../design/values.js';
import { instancesByModule, type ModuleInstance, withVariants } from '../../design/variants.js';
import type { Technology } from '../../formats/liberty/library.js';
import type { Constraints } from '../../formats/sdc/constraints.js';
import { leastBy } from '../../support/extremes.js';
import { groupBy } from '../../support/groups.js';
import { Timer } from '../../timing/timer.js';
import { CLOSURE } from './parameters.js';

/** All of them; or, if their times have a gap of `leastGap`, the earlier and the later ones, parted at the widest gap. */
export function apartByLateness<T>(all: readonly T[], timeOf: (each: T) => number, leastGap: number): T[][] {
  const times = all.map(timeOf).sort((a, b) => a - b);
  const gapAfter = (at: number): number => times[at + 1] - times[at] || 0;
  const widest = leastBy([...times.keys()], (at) => -gapAfter(at))!;
  if (gapAfter(widest) <= leastGap) return [[...all]];
  return [false, true].map((isLater) => all.filter((each) => timeOf(each) > times[widest] === isLater));
}

/** Of a design that is not mapped yet, by the estimates of its cells. The same design if no instance is late. */
export function withLateInstancesApart(design: Design, technology: Technology, constraints: Constraints): Design {
  const repeated = [...instancesByModule(design)].filter(
    ([name, all]) => all.length > 1 && !isBox(design.modules.get(name)!),
  );
  if (repeated.length === 0) return design;
  const timer = new Timer(design, technology, constraints);
  const { clearlyLater, spareTime } = CLOSURE.instances;
  const allowed = timer.period + Math.max(0, timer.slack ?? 0);
  const late = repeated.flatMap(([name, instances]): ModuleInstance[][] => {
    const slacks = slacksOf(instances, design.modules.get(name)!, timer);
    const latenessOf = (instance: ModuleInstance): number => -Math.min(spareTime * allowed, slacks.get(instance)!);
    return apartByLateness(instances, latenessOf, clearlyLater * allowed).slice(1);
  });
  return late.length === 0 ? design : withVariants(design, late).design;
}

/** An instance whose parent is repeated too counts with its worst slack. */
function slacksOf(instances: readonly ModuleInstance[], module: Module, timer: Timer): Map<ModuleInstance, number> {
  const { modules } = timer.design;
  const top = [...modules.values()].find(({ attributes }) => attributes.has('top')) ?? instances[0].parent;
  const parentAt = (path: readonly number[]): Module =>
    path.slice(0, -1).reduce((parent, cell) => modules.get(parent.cells.typeAt(cell))!, top);
  const placed = groupBy(timer.instanceSlacks(module), ({ path }) => `${path.at(-1)} ${parentAt(path).name}`);
  const worst = new Map(
    placed.map((all) => [
      `${all[0].path.at(-1)} ${parentAt(all[0].path).name}`,
      leastBy(all, ({ slack }) => slack)!.slack,
    ]),
  );
  return new Map(instances.map((each) => [each, worst.get(`${each.cell} ${each.parent.name}`) ?? Infinity]));
}
