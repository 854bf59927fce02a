import { distance } from 'fastest-levenshtein';

/** The known name that a misspelt or shortened one most likely means, if any is close. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase();
  const tolerance = Math.max(2, Math.floor(wanted.length / 3));
  let nearest: string | undefined;
  let least = Infinity;
  for (const candidate of known) {
    const spelling = candidate.toLowerCase();
    const edits = distance(wanted, spelling);
    const close = edits <= tolerance || (wanted.length >= 3 && spelling.includes(wanted));
    if (close && edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest;
}

/** `Did you mean "x"? `, to put before a remedy, or nothing. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? '' : `Did you mean "${nearest}"? `;
}
