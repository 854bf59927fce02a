/** Names come from the user's files, and must not steer the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, '?');

/** Enough of the user's text for a message, on one line. */
export function excerpt(text: string): string {
  return text.slice(0, 60).replace(/[\s\p{Cc}]+/gu, ' ') + (text.length > 60 ? '...' : '');
}

/** The first few of a list that may be long, and a count of the rest. */
export function listSome(items: readonly string[], shown = 3): string {
  return items.slice(0, shown).join(', ') + (items.length > shown ? ` and ${items.length - shown} more` : '');
}
