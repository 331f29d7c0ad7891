// Stops, checkpoints and workers.
import { expect, it, test } from "vitest";
import { buildModel, readModel, solve } from "../../../src/index.js";
import { hasRedis } from "../../run/queue/redis-server.js";
import { answerOf, entriesIn, rig } from "../../run/support.js";
import { example } from "../../support/cli.js";
import { describeIfPresent } from "../../support/shared.js";
import { baseStock, smallTree } from "./models.js";

const reservoir = await readModel(example("reservoir"));
const expected = answerOf(await solve(reservoir, { threads: 1 }));

/** Options that interrupt a run at the first report that suits. */
function interruptedAt(suits) {
  const controller = new AbortController();
  return { signal: controller.signal, onProgress: (progress) => suits(progress) && controller.abort() };
}

const afterIterations = ({ phase, done }) => phase === "iterations" && done > 0;
const inALook = ({ phase }) => phase === "evaluation";

test.each([
  ["in training", reservoir, afterIterations],
  ["in a look", reservoir, inALook],
  ["on a sample", buildModel(baseStock(2).spec), afterIterations],
  ["on a small tree", buildModel(smallTree(1)), afterIterations],
])("a run that is interrupted %s has a bound, a cost and a gap", async (_, model, suits) => {
  const options = { method: "sddp", threads: 1, evalSamples: 200, ...interruptedAt(suits) };
  const { status, objective, bound, gap } = await solve(model, options);
  expect(["interrupted", "converged"]).toContain(status);
  expect(gap.absolute).toBeGreaterThanOrEqual(Math.abs(objective.mean - bound.mean) - bound.halfWidth - 1e-9);
});

test("an interrupted run resumes from its checkpoint to the same digits", async (test) => {
  const options = { threads: 1, checkpoint: rig(test).folder() };
  const stopped = await solve(reservoir, { ...options, ...interruptedAt(afterIterations) });
  expect(stopped.status).toBe("interrupted");
  expect(answerOf(await solve(reservoir, options))).toEqual(expected);
  const entries = entriesIn(options.checkpoint);
  expect(answerOf(await solve(reservoir, options))).toEqual(expected);
  expect(entriesIn(options.checkpoint)).toEqual(entries);
});

describeIfPresent(hasRedis, "redis-server", "through Redis", () => {
  it("a worker gives the same digits", async (test) => {
    const { launch, redis, worker } = rig(test);
    const { url, client } = await redis();
    await worker(url);
    expect(answerOf(await launch(["solve", example("reservoir"), "--redis", url]).result())).toEqual(expected);
    expect(Number(await client.xlen("stodec:tasks:events"))).toBeGreaterThan(20);
  });
});
