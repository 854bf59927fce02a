// Makes a site faithful, where nothing depends on the low bits of its sums.

import { combinationsOf } from '../arithmetic/combination.js';
import { asFaithful } from '../arithmetic/sum/faithful.js';
import type { End } from '../arithmetic/sum/sum.js';
import { isNet } from '../design/module.js';
import type { FaithfulHint, WordHints } from '../proof/certificate.js';
import { canProve } from '../proof/datapath.js';
import type { IsHeldExact } from '../proof/rewrites/exact-cells.js';
import { unreadLowResult } from '../proof/unread.js';
import type { Site } from './site.js';

/** The last cell of one of a site's plain sums, and whether it is to be faithful. Undefined if nobody has said. */
export interface SumRoot {
  readonly cell: number;
  readonly faithful?: boolean;
}

/** A cell whose low bits nobody reads, with the nets that each of those reaches. */
interface LowBits {
  readonly name: string;
  readonly reached: readonly ReadonlySet<number>[];
}

const REWRITTEN = 'arithmetic that was rewritten relies on it, which --no-fuse avoids';
const FUSED = 'the logic that is fused with it takes exact bits, which --no-fuse avoids';

/** The site as it is asked for. An exact one gets `faithfulSum` for the advice, or `exactBecause` for the warning. */
export function withFaithfulSums(site: Site, roots: readonly SumRoot[], isHeldExact?: IsHeldExact): Site {
  const isAsked = roots.some(({ faithful }) => faithful);
  const lows = roots
    .filter(({ faithful }) => faithful ?? !isAsked)
    .map(({ cell }) => site.module.cells.at(cell))
    .map((cell): LowBits => ({ name: cell.name, reached: unreadLowResult(site.module, cell) }))
    .filter(({ reached }) => reached.length > 0);
  if (lows.length === 0) return site;
  const refusal = lows.some(({ name }) => isHeldExact?.(site.module.name, name)) ? REWRITTEN : refusalOf(site);
  const faithful = refusal === undefined ? faithfulSite(site, lows) : undefined;
  if (!isAsked) return faithful ? { ...site, faithfulSum: faithful.sum } : site;
  return faithful && isProvable(faithful) ? faithful : { ...site, exactBecause: refusal ?? FUSED };
}

function refusalOf({ settings }: Site): string | undefined {
  if (settings.approximate) return '--approximate keeps no bound, so a sum cannot be both';
  const isRedundant = combinationsOf(settings).every(({ tree }) => tree === 'rb');
  return isRedundant ? 'a redundant-binary array cannot be faithful' : undefined;
}

function faithfulSite(site: Site, lows: readonly LowBits[]): Site | undefined {
  const { sum, outputs, words } = site;
  const unread = new Set(lows.flatMap(({ reached }) => reached.flatMap((nets) => [...nets])));
  const read = outputs.map((net, bit) => sum.read[bit] && !(isNet(net) && unread.has(net)));
  if (!read.includes(true)) return undefined;
  const zeroed = outputs.filter((_, bit) => sum.read[bit] && !read[bit]).filter(isNet);
  if (!sum.datapath) return { ...site, sum: asFaithful({ ...sum, read }), zeroed };

  const hints = sum.datapath.ends.map((end, word) => hintFor(end, word, words!, lows));
  if (hints.every((hint) => hint === undefined)) return undefined;
  const ends = sum.datapath.ends.map((end, word) => (hints[word] ? faithfulEnd(end, hints[word]) : end));
  return {
    ...site,
    sum: { ...sum, read, faithful: true, datapath: { ...sum.datapath, ends } },
    words: { ...words!, faithful: hints.filter((hint) => hint !== undefined) },
    zeroed,
  };
}

/** The cells whose unread bits are the lowest of an end, if it has such bits. */
function hintFor(
  { width, inverted, zero }: End,
  word: number,
  words: WordHints,
  lows: readonly LowBits[],
): FaithfulHint | undefined {
  const lowest = netsBehind(words, words.words[word][0]).filter(({ net }) =>
    lows.some(({ reached }) => reached[0].has(net)),
  );
  const own = lows.filter(({ reached }) => lowest.some(({ net }) => reached[0].has(net)));
  const bits = Math.min(...own.map(({ reached }) => reached.length));
  if (bits >= width || inverted !== '0' || zero !== undefined) return undefined;
  return { word, bits, ...(lowest[0].isInverted && { negated: true }), cells: own.map(({ name }) => name) };
}

/** A negated sum comes as a complement, with ones in its low bits. Without them it rounds to the same two neighbours. */
function faithfulEnd(end: End, { bits, negated }: FaithfulHint): End {
  if (!negated) return { ...end, lowestRead: bits };
  const ones = { factors: [{ bits: new Array<'1'>(bits).fill('1'), signed: false }] as const, negated: true, shift: 0 };
  return { ...end, terms: [...end.terms, ones], lowestRead: bits, isNegation: true };
}

/** The nets among which a literal of the hints selects. */
function netsBehind(hints: WordHints, literal: number): { net: number; isInverted: boolean }[] {
  const { nets, gates } = hints;
  const [index, inversion] = [(literal >> 1) - 1, literal & 1];
  if (index < nets.length) return index < 0 ? [] : [{ net: nets[index], isInverted: inversion === 1 }];
  return gates[index - nets.length].flatMap((input) => netsBehind(hints, input ^ inversion));
}

/** The checker cannot follow a faithful total that enters two ends. */
function isProvable({ module, cells, words, sum, inputs, outputs }: Site): boolean {
  const replaced = cells.map((cell) => module.cells.at(cell));
  return !words || canProve(module, replaced, words, sum, inputs, outputs);
}
