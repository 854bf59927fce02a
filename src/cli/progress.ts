import type { SearchOptions } from '../search/implementation.js';

const BAR_LENGTH = 24;

/** Runs `work` with a progress line on standard error, if that is a terminal. The line is gone afterwards. */
export async function withProgress<T>(
  activity: string,
  work: (onProgress: SearchOptions['onProgress']) => Promise<T>,
): Promise<T> {
  if (!process.stderr.isTTY) return work(undefined);
  const { createLogUpdate } = await import('log-update');
  const show = createLogUpdate(process.stderr, { showCursor: true });
  show(`${activity} ...`);
  try {
    return await work((done, total) => {
      const share = total > 0 ? done / total : 1;
      const bar = '#'.repeat(Math.round(share * BAR_LENGTH)).padEnd(BAR_LENGTH, '.');
      show(`${activity} [${bar}] ${Math.floor(100 * share)}%`);
    });
  } finally {
    show.clear();
  }
}
