// What `--verbose` says about a search.
import type { Request, TrialRecord } from '../../mapping/search/implementation.js';
import { addStatistics, type Statistics } from '../../mapping/statistics.js';
import { describeShape } from './shape.js';

export function describeRequest({ sum, choices: { goal, effort, maxDelay } }: Request): string {
  const limit = maxDelay === undefined ? '' : `, limit ${maxDelay.toPrecision(4)} ns`;
  return `${describeShape(sum)} (goal ${goal}, effort ${effort}${limit})`;
}

/** A line for each trial, by the optimiser's own timer, and then the work of all. */
export function describeTrials(trials: readonly TrialRecord[]): string[] {
  const total: Statistics = {};
  const lines = trials.map(({ round, architecture, notes, delay, area, energy, areaWeight, statistics }) => {
    addStatistics(total, statistics);
    const { partialProducts, tree, adder } = architecture;
    const cost = energy === undefined ? `area ${area.toFixed(1)}` : `${energy.toFixed(1)} fJ`;
    const figures = `${delay.toFixed(4)} ns, ${cost} at weight ${areaWeight.toPrecision(2)}`;
    const variant = notes.length > 0 ? ` (${notes.join('; ')})` : '';
    return `  ${round.padEnd(8)} ${figures}, ${secondsOf(statistics)} s: ${partialProducts}/${tree}/${adder}${variant}`;
  });
  return [...lines, ...describeStatistics(total)];
}

function describeStatistics(statistics: Statistics): string[] {
  return Object.entries(statistics)
    .sort(([, one], [, other]) => other.seconds - one.seconds)
    .map(([activity, { seconds, priced, edits }]) => {
      const moves = priced > 0 ? `, ${priced} priced, ${edits} taken` : '';
      return `  time in ${activity.padEnd(8)} ${seconds.toFixed(2)} s${moves}`;
    });
}

const secondsOf = (statistics: Statistics): string =>
  Object.values(statistics)
    .reduce((total, { seconds }) => total + seconds, 0)
    .toFixed(2);
