import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  // Tests name the source and run its build: Vitest's own module loader makes the hot loops several times slower.
  resolve: { alias: [{ find: /^(\.\.\/)+src\//, replacement: `${resolve('dist')}/` }] },
  test: {
    include: ['test/**/*.test.{js,ts}'],
    server: { deps: { external: [/\/dist\//] } },
    maxWorkers: '100%',
    testTimeout: 300_000,
    hookTimeout: 300_000,
    env: { MULSMITH_CACHE: process.env.MULSMITH_CACHE ?? resolve('build', 'test-cache') },
  },
});
