import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: { include: ['{engines,datasets,analysis,harness}/**/*.test.ts'], testTimeout: 120_000, hookTimeout: 120_000 },
});
