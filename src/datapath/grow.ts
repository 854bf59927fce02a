// The largest datapath around a sum: its readers, and what feeds them alone, for as long as all stays one layer of sums.

import { isNet } from '../design/module.js';
import { conflict } from './cells/attributes.js';
import { MAX_FUSED_ARRAY, multiplies } from './plain-sums.js';
import { OUTSIDE } from './cells/operators.js';
import type { Region, UnitGraph } from './regions.js';
import type { FeedbackPaths } from './feedback.js';
import { arraySize } from './terms.js';
import { resultsOf, type Unit } from './units.js';

/** Past this, one more cell stays outside, so that no single search grows without bound. */
const MOST_UNITS = 160;
/** So much logic after the sums is more than saturation needs. */
const MOST_AFTER = 16;

export interface Growth {
  readonly graph: UnitGraph;
  readonly feedback: FeedbackPaths;
  /** Why a unit can join no datapath, if it cannot. */
  refusalOf(unit: Unit): string | undefined;
  /** Why each unit that was tried stays outside. It is filled in here. */
  readonly stops: Map<Unit, string>;
}

export function growRegions(seed: Unit, growth: Growth): Region[] {
  // The walk through the rest of the module is slow, and the next step may remove a loop that one step makes.
  for (const checksEachStep of [false, true]) {
    const regions = growth.graph.regionsIn(grow(seed, growth, checksEachStep)) ?? [];
    if (!regions.some(({ units }) => growth.feedback.feedsBack(units))) return regions;
  }
  return [];
}

function grow(seed: Unit, { graph, feedback, refusalOf, stops }: Growth, checksEachStep: boolean): Set<Unit> {
  const { units } = graph;
  const members = new Set([seed]);
  let size = { ends: 1, after: 0 };

  const reasonAgainst = (unit: Unit, isSource: boolean): string | undefined => {
    const refusal = refusalOf(unit);
    if (refusal !== undefined) return refusal;
    const all = [...members, unit];
    if ([...members].some(({ steering }) => conflict(steering, unit.steering)))
      return 'its attributes ask for other settings';
    const array = all.filter(multiplies).reduce((bits, { terms }) => bits + arraySize(terms), 0);
    if (all.length > MOST_UNITS || (multiplies(unit) && array > MAX_FUSED_ARRAY)) return 'the sum would be too large';
    const region = graph.regionOf(new Set(all));
    if (typeof region === 'string') return region;
    const next = { ends: region.plan.sum.datapath!.ends.length, after: region.plan.after.size };
    if (next.after > MOST_AFTER || (isSource && next.ends > size.ends)) return 'it needs the bits of a sum';
    if (checksEachStep && feedback.feedsBack(all))
      return 'a result of the sum would come back to it through other logic';
    size = next;
    return undefined;
  };
  const isOnlyReadInside = ({ root }: Unit): boolean =>
    root.readers.flat().every((reader) => reader !== OUTSIDE && members.has(units.holding(reader)!));
  // What makes a select stays outside, but for its complement.
  const mayFeed = (unit: Unit): boolean =>
    unit.root.result.filter(isNet).length > 1 || /not$/.test(unit.cell?.type ?? '');

  for (let count = 0; count < members.size;) {
    count = members.size;
    const tried = new Set<Unit>();
    const attempt = (unit: Unit | undefined, isSource: boolean): void => {
      if (!unit || members.has(unit) || tried.has(unit)) return;
      tried.add(unit);
      const reason = reasonAgainst(unit, isSource);
      if (reason !== undefined) return void stops.set(unit, reason);
      stops.delete(unit);
      members.add(unit);
    };
    // The set grows while it is walked.
    for (const member of members) {
      for (const reader of units.readersOf(member)) attempt(units.holding(reader), false);
      for (const source of graph.sourcesOf(member))
        if (mayFeed(source) && isOnlyReadInside(source)) attempt(source, true);
    }
  }
  return resultsOf([...members]).length > 0 ? members : new Set([seed]);
}
