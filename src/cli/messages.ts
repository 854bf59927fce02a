// What commands say on standard error, besides their summaries.
import type { SearchOptions } from '../mapping/search/implementation.js';
import { printable } from '../support/printable.js';

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) process.stderr.write(`warning: ${printable(warning)}\n`);
}

/** Runs `work` with a progress line on standard error, if that is a terminal. The line is gone afterwards. */
export async function withProgress<T>(
  activity: string,
  work: (onProgress: SearchOptions['onProgress']) => Promise<T>,
): Promise<T> {
  // The line would overwrite what `--verbose` says.
  if (!process.stderr.isTTY || process.argv.includes('--verbose')) return work(undefined);
  const { createLogUpdate } = await import('log-update');
  const line = createLogUpdate(process.stderr, { showCursor: true });
  let count = '';
  const show = (): void => line(`${activity}: ${count}${Math.floor(process.uptime())} s`);
  // One large multiplier may take minutes without a step to count.
  const clock = setInterval(show, 1000);
  show();
  try {
    return await work((done, total) => {
      count = `${done} of ${total} built, `;
      show();
    });
  } finally {
    clearInterval(clock);
    line.clear();
  }
}
