import { defineConfig } from 'vitest/config';

const suite = (name: string, include: string[], rest = {}) => ({
  test: { name, include, testTimeout: 120_000, hookTimeout: 900_000, ...rest },
});

export default defineConfig({
  test: {
    projects: [
      suite('unit', ['test/**/*.test.ts'], {
        exclude: ['test/editor/**', 'test/cluster/**', 'test/install/**'],
        setupFiles: 'test/support/check-scratch.ts',
      }),
      suite('editor', ['test/editor/**/*.test.ts'], {
        fileParallelism: false,
        globalSetup: 'test/editor/setup.ts',
      }),
      suite('cluster', ['test/cluster/**/*.test.ts'], { fileParallelism: false }),
      suite('install', ['test/install/**/*.test.ts'], { fileParallelism: false }),
    ],
  },
});
