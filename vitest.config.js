import { defineConfig } from "vitest/config";

// Loading the source afresh for each file would add a minute, so only the files that mock a module are isolated.
const MOCKING = ["test/methods/benders/benders.test.js", "test/run/threads.test.js"];

export default defineConfig({
  test: {
    setupFiles: ["src/run/node/install.ts"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    maxWorkers: 2,
    projects: [
      {
        extends: true,
        test: { name: "shared", include: ["test/**/*.test.{js,ts}"], exclude: MOCKING, isolate: false },
      },
      { extends: true, test: { name: "isolated", include: MOCKING } },
    ],
  },
});
