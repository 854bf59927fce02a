import { printable } from './printable.js';

export interface LogOptions {
  /** Says what the search tried and where the time went: `true` on standard error, or to a function, line by line. */
  readonly verbose?: boolean | ((line: string) => void);
}

/** Undefined if nobody listens, so that `log?.(...)` does not even make the line. */
export function logOf({ verbose }: LogOptions): ((line: string) => void) | undefined {
  if (typeof verbose === 'function') return verbose;
  return verbose ? (line) => void process.stderr.write(`${printable(line)}\n`) : undefined;
}
