// What commands say on standard error, besides their summaries.
import { printable } from '../support/printable.js';

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) process.stderr.write(`warning: ${printable(warning)}\n`);
}
