/**
 * Whether a cell, port or pin name matches a pattern. `*` is any text and `?` any one character. Everything else stands
 * for itself, brackets and slashes included, so that `a[*]` matches `a[3]`.
 */
export function matchesGlob(pattern: string, name: string): boolean {
  return matchesParts(pattern, name);
}

/** Each part is one character, or a class in brackets. */
function matchesParts(pattern: ArrayLike<string>, name: string): boolean {
  const matches = (part = '', character: string): boolean =>
    part.length > 1 ? isInClass(part, character) : part === '?' || part === character;
  let [inPattern, inName, lastStar, starEnd] = [0, 0, -1, 0];
  while (inName < name.length) {
    if (pattern[inPattern] === '*') {
      lastStar = inPattern++;
      starEnd = inName;
    } else if (matches(pattern[inPattern], name[inName])) {
      inPattern++;
      inName++;
    } else if (lastStar >= 0) {
      inPattern = lastStar + 1;
      inName = ++starEnd;
    } else return false;
  }
  while (pattern[inPattern] === '*') inPattern++;
  return inPattern === pattern.length;
}

export function matchesAnyGlob(patterns: readonly string[], name: string): boolean {
  return patterns.some((pattern) => matchesGlob(pattern, name));
}

/**
 * Whether a pattern of a don't-use list matches a cell's name. Beside `*` and `?` it may have a shell's `[12]`, `[0-9]`,
 * `[!1]` and `{A,B}`, and start with a library's name and a slash, as in OpenSTA.
 */
export function matchesCell(pattern: string, name: string): boolean {
  if (pattern === name) return true;
  const [, before, choices, after] = /^(.*?)\{([^{}]*)\}(.*)$/s.exec(pattern) ?? [];
  if (choices !== undefined) return choices.split(',').some((choice) => matchesCell(before + choice + after, name));
  const parts = pattern.slice(pattern.lastIndexOf('/') + 1).match(/\[[!^]?.[^\]]*\]|./gs) ?? [];
  return matchesParts(parts, name);
}

function isInClass(brackets: string, character: string): boolean {
  const [, negated, members] = /^\[([!^]?)(.*)\]$/s.exec(brackets)!;
  const ranges = [...members.matchAll(/(.)(?:-(.))?/gs)];
  return ranges.some(([, low, high = low]) => low <= character && character <= high) !== Boolean(negated);
}
