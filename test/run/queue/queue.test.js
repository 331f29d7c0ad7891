// Real workers and a real Redis server. Most of the time goes in waiting, so the tests run side by side.
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, expect, it } from "vitest";
import { buildModel } from "../../../src/index.js";
import { example, stodecJson } from "../../support/cli.js";
import { describeIfPresent, root } from "../../support/shared.js";
import { answerOf, entriesIn, expectIncumbent, marketSplit, NETWORK, rig, SMALL, until } from "../support.js";
import { hasRedis } from "./redis-server.js";

const ACTIVE = "stodec:tasks:active";
/** BullMQ's own keys, and the one that shows workers to be there. */
const LASTING = /^stodec:(tasks:(meta|id|events|marker|stalled|stalled-check)|workers:.*)$/;
const leftovers = async (client) => (await client.keys("*")).filter((key) => !LASTING.test(key));

/** Freezes the worker at a moment when it holds a task, and gives that task's id. */
async function frozenMidTask({ child }, client) {
  for (;;) {
    await until(() => client.llen(ACTIVE));
    child.kill("SIGSTOP");
    await sleep(50);
    const [id] = await client.lrange(ACTIVE, 0, -1);
    if (id) return id;
    child.kill("SIGCONT");
  }
}

describeIfPresent(hasRedis, "redis-server", "through Redis", () => {
  let expected;
  beforeAll(async () => {
    if (hasRedis) expected = answerOf(await stodecJson(...NETWORK, "--threads", "1"));
  });

  it.concurrent("retries the task of a worker that was killed, and gives the same answer", async (test) => {
    const { launch, redis, worker } = rig(test);
    const { url, client } = await redis();
    const doomed = await worker(url);
    const run = launch([...NETWORK, "--redis", url]);
    const id = await frozenMidTask(doomed, client);
    doomed.child.kill("SIGKILL");
    await worker(url);
    expect(answerOf(await run.result())).toEqual(expected);
    await until(async () => !(await client.exists(`stodec:tasks:${id}`)));
    expect(JSON.stringify(await client.xrange("stodec:tasks:events", "-", "+"))).toContain(`"stalled","jobId","${id}"`);
  });

  it.concurrent("keeps a long task's lock, and brings back its incumbent on Ctrl-C", async (test) => {
    const { launch, redis, worker, written } = rig(test);
    const { url, client } = await redis();
    await worker(url);
    const run = launch(["solve", await written(buildModel(marketSplit())), "--engine", "highs", "--redis", url]);
    await until(() => client.llen(ACTIVE));
    const [id] = await client.lrange(ACTIVE, 0, -1);
    const lock = `stodec:tasks:${id}:lock`;
    const token = await client.get(lock);
    await sleep((await client.pttl(lock)) + 1000);
    expect([typeof token, await client.get(lock)]).toEqual(["string", token]);
    run.child.kill("SIGINT");
    expectIncumbent(await run.result(130));
    await until(async () => (await leftovers(client)).length === 0);
  });

  it.concurrent("outlasts a restart of Redis, and then the loss of all that Redis held", async (test) => {
    const { folder, launch, redis, worker } = rig(test);
    const server = await redis(() => ["--appendonly", "yes"]);
    const { url, client } = server;
    const only = await worker(url);
    const checkpoint = folder();
    const run = launch([...NETWORK, "--redis", url, "--checkpoint", checkpoint]);
    await frozenMidTask(only, client);
    await server.stop();
    only.child.kill("SIGCONT");
    await run.said(/connection to Redis .* was lost/);
    await server.start();
    await until(() => entriesIn(checkpoint).length >= 2);
    await client.flushall();
    expect(answerOf(await run.result())).toEqual(expected);
  });

  it.concurrent("serves several runs with two workers, mixes nothing, and leaves no keys", async (test) => {
    const { launch, redis, worker } = rig(test);
    const { url, client } = await redis();
    const others = [
      SMALL,
      [...SMALL, "--seed", "2"],
      ["compare", example("newsvendor"), "--samples", "10", "--replications", "2", "--eval-samples", "100"],
      [
        "study",
        join(root, "leo-examples/wyndor/study.json"),
        "--replications",
        "2",
        "--samples",
        "20",
        "--eval-samples",
        "32",
      ],
    ];
    const runs = [NETWORK, ...others].map((words) => launch([...words, "--redis", url]));
    await Promise.all(runs.map((run) => run.said(/Waiting for a worker/)));
    const workers = await Promise.all([worker(url), worker(url)]);
    const [network, ...results] = await Promise.all(runs.map((run) => run.result()));
    expect(answerOf(network)).toEqual(expected);
    const timeless = (result) => JSON.stringify(result, (name, value) => (/seconds/i.test(name) ? 0 : value));
    for (const [at, words] of others.entries()) {
      expect(timeless(results[at])).toBe(timeless(await launch([...words, "--threads", "1"]).result()));
    }
    expect(await leftovers(client)).toEqual([]);
    for (const { child, result } of workers) {
      child.kill("SIGTERM");
      expect((await result()).tasks).toBeGreaterThan(0);
    }
  });

  it.concurrent("hands its task back when a worker is ended, and stops in time without Redis", async (test) => {
    const { launch, redis, worker, written } = rig(test);
    const server = await redis();
    const { url, client } = server;
    const leaving = await worker(url);
    const run = launch(["solve", await written(buildModel(marketSplit())), "--engine", "highs", "--redis", url]);
    await until(() => client.llen(ACTIVE));
    leaving.child.kill("SIGTERM");
    expect(await leaving.result()).toEqual({ format: 1, tasks: 0 });
    expect([await client.llen(ACTIVE), await client.llen("stodec:tasks:wait")]).toEqual([0, 1]);

    const stranded = await worker(url);
    await server.stop();
    for (const { child, said } of [run, stranded]) await said(/was lost/).then(() => child.kill("SIGINT"));
    expect((await run.result(130)).status).toBe("interrupted");
    expect((await stranded.result()).tasks).toBe(0);
  });
});
