// Places in the user's sources, as messages name them.

import type { Origin } from '../../datapath/site.js';

/** Yosys's own techmap files and ours, which it adds to the places of the cells that it makes from them. */
const TOOL_FILE =
  /(^|[/\\])(mulsmith-(work|\w{6})[/\\](storage|buffer|power|carries)|share[/\\](yosys[/\\])?\w*map)\.v:/;

/** A `src` attribute without those. */
export function usersPlaces(source: string): string {
  return source
    .split('|')
    .filter((place) => !TOOL_FILE.test(place))
    .join('|');
}

/** The file and line in a `src` attribute. Flattening joins places with `|`: the last is the operator's own. */
export function describeSource(source: string): string {
  const place = usersPlaces(source).split('|').at(-1)!;
  return place.replace(/^.*[/\\]/, '').replace(/\.\d+-\d+\.\d+$/, '');
}

/** The file and line, or failing that the cell. */
export function describeOrigin({ module, cell, source }: Origin): string {
  return describeSource(source) || `${module}/${cell}`;
}
