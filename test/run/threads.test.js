import { join } from "node:path";
import { expect, it, vi } from "vitest";
import { readSmps } from "../../src/api/read.js";
import { solve } from "../../src/api/solve.js";
import { runTask } from "../../src/run/run-task.js";
import { root } from "../support/shared.js";

// The spy sees the tasks of the calling thread alone, since the others load their own copy.
vi.mock("../../src/run/run-task.js", { spy: true });

const untimed = (result) => JSON.parse(JSON.stringify(result, (key, value) => (key === "seconds" ? undefined : value)));

it.each([
  { method: "sd", tolerance: "loose", replications: 4 },
  { method: "saa", samples: 100 },
])("$method gives the same result on one thread and on two", async (options) => {
  const model = await readSmps(join(root, "smps-examples", "network"));
  const run = async (threads) => {
    runTask.mockClear();
    const result = await solve(model, { ...options, seed: 7, evalSamples: 2000, threads });
    return { result: untimed(result), tasksHere: runTask.mock.calls.length };
  };
  const [one, two] = [await run(1), await run(2)];
  expect(two.result).toEqual(one.result);
  expect(two.tasksHere).toBeLessThan(one.tasksHere);
});
