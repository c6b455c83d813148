import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['{engines,rules,datasets,analysis,library,harness,scripts}/**/*.test.ts'],
    // By default two cores would get one worker, though many tests mostly wait for other processes.
    maxWorkers: Math.max(2, availableParallelism() - 1),
    // Files share a process and its loaded modules, which saves a quarter of the time.
    isolate: false,
    // Each of the hundreds of processes that the tests start would read these certificates, and none needs them.
    env: { NODE_EXTRA_CA_CERTS: '' },
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
