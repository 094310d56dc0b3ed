import { defineConfig } from 'vitest/config';

/** Each of these folders in test/ is a suite. All other tests are unit tests. */
const SUITES = {
  editor: { fileParallelism: false, globalSetup: 'test/editor/setup.ts' },
  browsers: { fileParallelism: false },
  cluster: { fileParallelism: false },
  install: { fileParallelism: false },
  runtimes: { testTimeout: 600_000, maxConcurrency: 2 },
};

const suite = (name: string, folder: string, rest: object) => ({
  test: { name, include: [`${folder}/**/*.test.ts`], testTimeout: 120_000, hookTimeout: 900_000, ...rest },
});

export default defineConfig({
  test: {
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: '100%',
    projects: [
      suite('unit', 'test', {
        exclude: Object.keys(SUITES).map((name) => `test/${name}/**`),
        tags: [{ name: 'slow', description: 'Takes over half a second, so `npm test` leaves it out.' }],
        isolate: false,
        setupFiles: 'test/support/before-each-file.ts',
        // Where this is set, as behind a proxy, it doubles the cost of starting Node. These tests use no network.
        env: { NODE_EXTRA_CA_CERTS: '' },
      }),
      ...Object.entries(SUITES).map(([name, rest]) => suite(name, `test/${name}`, rest)),
    ],
  },
});
