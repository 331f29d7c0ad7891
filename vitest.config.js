import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    setupFiles: ["src/run/node/install.ts"],
    include: ["test/**/*.test.{js,ts}"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
  },
});
