// Which terms of a datapath's ends are reduced once, and handed to each reader in carry-save form.

import { keyOfOperand } from './pairs.js';
import { isProduct, type End, type Term } from './sum.js';

/** A shared tree's total, times 2^shift, is part of an end. */
export interface TreeUse {
  readonly end: number;
  readonly negated: boolean;
  readonly shift: number;
}

export interface SharedTree {
  readonly terms: readonly Term[];
  readonly width: number;
  readonly uses: readonly TreeUse[];
}

export const keyOfFactors = ({ factors }: Pick<Term, 'factors'>): string => factors.map(keyOfOperand).sort().join('*');

/** Terms that are used more than once, and in the same ways, share a tree. `own` has the other terms of each end. */
export function shareTerms(ends: readonly Pick<End, 'width' | 'terms'>[]): { shared: SharedTree[]; own: Term[][] } {
  const byFactors = new Map<string, (Term & TreeUse)[]>();
  ends.forEach(({ terms }, end) => {
    for (const term of terms) append(byFactors, keyOfFactors(term), { ...term, end });
  });
  const byUses = new Map<string, { term: Term; uses: TreeUse[] }[]>();
  for (const all of byFactors.values()) {
    const term = {
      factors: all[0].factors,
      negated: all[0].negated,
      shift: Math.min(...all.map(({ shift }) => shift)),
    };
    const uses = all.map(({ end, negated, shift }) => ({
      end,
      negated: negated !== term.negated,
      shift: shift - term.shift,
    }));
    append(byUses, JSON.stringify(uses), { term, uses });
  }

  const shared: SharedTree[] = [];
  const own = ends.map((): Term[] => []);
  for (const group of byUses.values()) {
    const [terms, { uses }] = [group.map(({ term }) => term), group[0]];
    if (uses.length > 1 && (terms.length > 2 || terms.some(isProduct))) {
      shared.push({ terms, uses, width: Math.max(...uses.map(({ end, shift }) => ends[end].width - shift)) });
      continue;
    }
    for (const { end, negated, shift } of uses) {
      own[end].push(
        ...terms.map((term) => ({ ...term, negated: term.negated !== negated, shift: term.shift + shift })),
      );
    }
  }
  return { shared, own };
}

function append<T>(lists: Map<string, T[]>, key: string, item: T): void {
  if (lists.has(key)) lists.get(key)!.push(item);
  else lists.set(key, [item]);
}
