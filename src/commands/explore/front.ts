// From trials to points, and which of those no other beats.
import { rounded } from '../../pass/report/report.js';
import { SETTING_NAMES, type Settings } from '../../arithmetic/sum/settings.js';
import { flagsOf } from './command-line.js';
import type { Point } from './exploration.js';
import type { TriedSettings } from './targets.js';

/** From the fastest to the slowest. Only points as accurate as `base` asks can be on the front. */
export function pointsOf(trials: readonly TriedSettings[], base: Settings): { trial: TriedSettings; point: Point }[] {
  const measured = distinct(trials.map((trial) => ({ trial, ...measure(trial) })));
  const rivals = measured.filter(({ trial }) => hasAccuracy(trial.settings, base));
  return measured.map(({ trial, ...point }) => {
    const isOn = (...axes: Axis[]): boolean => hasAccuracy(trial.settings, base) && isUnbeaten(point, rivals, axes);
    return {
      trial,
      point: { ...point, onFront: isOn('delayNs', 'area'), onEnergyFront: isOn('delayNs', 'area', 'energyFj') },
    };
  });
}

export type Axis = 'delayNs' | 'area' | 'energyFj' | 'nmed';
type Place = Partial<Pick<Point, Axis>>;

/** Whether no rival is as good on all these axes, and better on one. */
export function isUnbeaten(point: Place, rivals: readonly Place[], axes: readonly Axis[]): boolean {
  return !rivals.some((rival) => {
    const leads = axes.map((axis) => (point[axis] ?? 0) - (rival[axis] ?? 0));
    return leads.every((lead) => lead >= 0) && leads.some((lead) => lead > 0);
  });
}

const hasAccuracy = (settings: Settings, base: Settings): boolean =>
  settings.approximate === base.approximate && settings.approximateColumns === base.approximateColumns;

function measure({ settings, blocks }: TriedSettings): Omit<Point, 'onFront' | 'onEnergyFront'> {
  const multipliers = blocks.map(({ figures }) => figures);
  const total = (amounts: readonly number[]): number => rounded(amounts.reduce((sum, amount) => sum + amount, 0));
  const energies = multipliers.flatMap(({ energy }) => energy?.totalFj ?? []);
  const errors = multipliers.flatMap(({ error }) => error?.nmed ?? []);
  return {
    flags: flagsOf({ ...settings, effort: undefined, activity: undefined }, SETTING_NAMES),
    architecture: multipliers[0].architecture,
    delayNs: rounded(blocks[0].delay),
    area: total(multipliers.map(({ area }) => area)),
    energyFj: energies.length > 0 ? total(energies) : undefined,
    nmed: errors.length > 0 ? Math.max(...errors) : undefined,
    multipliers,
  };
}

/** Sorted by delay. Of settings that lead to one result, the first stands for all. */
function distinct<T extends Pick<Point, 'architecture' | 'delayNs' | 'area'>>(points: readonly T[]): T[] {
  const keys = points.map(({ architecture, delayNs, area }) =>
    JSON.stringify([architecture, delayNs.toPrecision(3), area.toPrecision(4)]),
  );
  return points
    .filter((_, index) => keys.indexOf(keys[index]) === index)
    .sort((a, b) => a.delayNs - b.delayNs || a.area - b.area);
}
