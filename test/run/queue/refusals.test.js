import { randomBytes } from "node:crypto";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { readSmps, solve, worker } from "../../../dist/index.js";
import { example } from "../../support/cli.js";
import { describeIfPresent } from "../../support/shared.js";
import { answerOf, rig, SMALL, until } from "../support.js";
import { hasRedis } from "./redis-server.js";

const newsvendor = await readSmps(example("newsvendor"));
const SD = { method: "sd", replications: 4, threads: 1 };
const expected = answerOf(await solve(newsvendor, SD));

const user = (...rules) => ["--user", "ann", "on", ">secret", ...rules];
const asUser = (url) => url.replace("//", "//ann:secret@");
const heartbeats = async (client) => (await client.keys("stodec:workers:*")).length;

/** A worker in this process. `ended` gives its result or its error, and `said` waits for a notice. */
function working(test, url) {
  const [controller, notices] = [new AbortController(), []];
  const options = { redis: url, threads: 1, signal: controller.signal, onNotice: (text) => notices.push(text) };
  const ended = worker(options).catch((error) => error);
  test.onTestFinished(() => {
    controller.abort();
    return ended;
  });
  return { ended, notices, said: (pattern) => until(() => notices.some((text) => pattern.test(text))) };
}

describeIfPresent(hasRedis, "redis-server", "what Redis refuses", () => {
  it.concurrent("a user without the dangerous commands can run and work, also through a restart", async (test) => {
    const { launch, redis, worker } = rig(test);
    const slowLoad = ["--key-load-delay", 20_000, "--loading-process-events-interval-bytes", 1024];
    const server = await redis(() => [...user("~stodec:*", "+@all", "-@dangerous"), ...slowLoad]);
    const run = launch([...SMALL, "--redis", asUser(server.url)]);
    await run.said(/Waiting for a worker/);
    for (let key = 0; key < 80; key++) await server.client.set(`filler${key}`, randomBytes(2000));
    await server.client.save();
    await server.stop();
    await server.start();
    expect(await server.client.info("errorstats")).toMatch(/LOADING/);
    const helper = await worker(asUser(server.url));
    expect(answerOf(await run.result())).toEqual(expected);
    helper.child.kill("SIGTERM");
    for (const { ended } of [run, helper]) expect((await ended).stderr).not.toMatch(/NOPERM|refused/);
    expect((await run.ended).stderr.match(/was lost|is back/g)).toEqual(["was lost", "is back"]);
  });

  it.concurrent.for([
    ["scripts", ["~*", "+@all", "-@scripting"]],
    ["a command in a script", ["~*", "+@all", "-rpoplpush", "-lmove"]],
    ["the queue's keys", ["~stodec:workers:*", "+@all"]],
  ])("a worker that is denied %s ends, and never shows itself", async ([, rules], test) => {
    const { url, client } = await rig(test).redis(() => user(...rules));
    const { ended, notices } = working(test, asUser(url));
    expect(await ended).toMatchObject({ kind: "input", message: expect.stringMatching(/refused: .*ACL rules/) });
    expect([notices, await heartbeats(client)]).toEqual([[], 0]);
  });

  it.concurrent("a worker that may not fetch a model ends, and the run goes on with another", async (test) => {
    const { url } = await rig(test).redis(() => user("~stodec:tasks:*", "~stodec:workers:*", "+@all"));
    const denied = working(test, asUser(url));
    await denied.said(/is ready/);
    const run = solve(newsvendor, { ...SD, redis: url });
    expect((await denied.ended).message).toMatch(/NOPERM/);
    working(test, url);
    expect(answerOf(await run)).toEqual(expected);
  });

  it.concurrent("a changed password ends a worker and a run with exit code 2", async (test) => {
    const { launch, redis, worker } = rig(test);
    const { url, client } = await redis(() => user("~*", "+@all"));
    const helper = await worker(asUser(url));
    const run = launch([...SMALL, "--redis", `${asUser(url)}/1`]);
    await run.said(/Waiting for a worker/);
    await client.acl("SETUSER", "ann", "resetpass", ">other");
    await client.client("KILL", "USER", "ann");
    for (const { ended } of [helper, run]) {
      const { code, stderr } = await ended;
      expect([code, stderr]).toEqual([2, expect.stringMatching(/WRONGPASS.*Check the user and password/)]);
      expect(stderr).not.toContain("secret");
    }
  });

  it.concurrent("a worker rests while the server cannot save, and works again afterwards", async (test) => {
    const { folder, redis } = rig(test);
    const data = folder();
    const { url, client } = await redis(() => ["--dir", data, "--save", "3600 1000000"]);
    const { notices, said } = working(test, url);
    await said(/is ready/);
    // A folder in the place of the snapshot makes every save fail.
    mkdirSync(join(data, "dump.rdb"));
    await client.bgsave();
    await said(/MISCONF.*tries again/);
    await expect(solve(newsvendor, { ...SD, redis: url })).rejects.toThrow(/refused: .*MISCONF.*disk/);
    await until(async () => (await heartbeats(client)) === 0);
    expect(Number(/total_error_replies:(\d+)/.exec(await client.info("stats"))[1])).toBeLessThan(100);

    rmSync(join(data, "dump.rdb"), { recursive: true });
    await client.save();
    expect(answerOf(await solve(newsvendor, { ...SD, redis: url }))).toEqual(expected);
    await said(/commands again/);
    expect(notices.filter((text) => /MISCONF/.test(text))).toHaveLength(1);
  });

  it.concurrent("a worker and a run warn of an eviction policy", async (test) => {
    const { url } = await rig(test).redis(() => ["--maxmemory", "100mb", "--maxmemory-policy", "allkeys-lru"]);
    await working(test, url).said(/eviction policy allkeys-lru/);
    const { warnings } = await solve(newsvendor, { ...SD, redis: url });
    expect(warnings).toContainEqual(expect.stringMatching(/allkeys-lru.*noeviction/));
  });
});
