import { resolve } from 'node:path';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.{js,ts}'],
    testTimeout: 300_000,
    hookTimeout: 300_000,
    env: { MULSMITH_CACHE: process.env.MULSMITH_CACHE ?? resolve('build', 'test-cache') },
  },
});
