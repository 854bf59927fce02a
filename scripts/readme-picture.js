// Remakes docs/images/explore.png: the page of `mulsmith explore`, as Chromium shows it. More flags are passed on.
// Usage: npm run build && node scripts/readme-picture.js
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { execa } from 'execa';
import { chromium } from 'playwright-core';
import { packagePath } from '../dist/support/package-root.js';
import { withTemporaryFolder } from '../dist/support/temporary.js';

await withTemporaryFolder(async (folder) => {
  const file = join(folder, 'page.html');
  const words = ['explore', '--width', '16x16', '--html', file, ...process.argv.slice(2)];
  await execa(process.execPath, [packagePath('dist', 'cli', 'main.js'), ...words], { stdio: 'inherit' });
  const browser = await chromium.launch({ executablePath: (await execa('which', ['chromium'])).stdout });
  try {
    const page = await browser.newPage({ viewport: { width: 1340, height: 900 } });
    await page.goto(pathToFileURL(file).href);
    await page.screenshot({ path: packagePath('docs', 'images', 'explore.png'), fullPage: true });
  } finally {
    await browser.close();
  }
});
