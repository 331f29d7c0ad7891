import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { Queue } from "bullmq";
import { describe, expect, it } from "vitest";
import { evaluate, readSmps, solve, worker } from "../../../src/index.js";
import { parseRedisUrl } from "../../../src/run/queue/redis.js";
import { example } from "../../support/cli.js";
import { describeIfPresent, root } from "../../support/shared.js";
import { answerOf, entriesIn, rig, SMALL, until } from "../support.js";
import { freePort, hasRedis } from "./redis-server.js";

const newsvendor = await readSmps(example("newsvendor"));
const expected = answerOf(await solve(newsvendor, { method: "sd", replications: 4 }));

/** The command of another installation, in `folder`, with another version and without some packages. */
function installation(folder, { version, without = [] }) {
  const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  writeFileSync(join(folder, "package.json"), JSON.stringify({ ...manifest, version: version ?? manifest.version }));
  cpSync(join(root, "dist"), join(folder, "dist"), { recursive: true });
  mkdirSync(join(folder, "node_modules"));
  for (const name of readdirSync(join(root, "node_modules")).filter((name) => !without.includes(name))) {
    symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name), "junction");
  }
  return join(folder, "dist/cli/main.js");
}

describe("a Redis URL", () => {
  it("gives the host, port, user, password, database and TLS", () => {
    expect(parseRedisUrl("rediss://ann:p%2Fs@s@head.example:7000/2")).toMatchObject({
      name: "head.example:7000",
      options: { port: 7000, username: "ann", password: "p/s@s", db: 2, tls: { servername: "head.example" } },
    });
    expect(parseRedisUrl("redis://[::1]").options).toMatchObject({ host: "::1", port: 6379, db: 0, tls: undefined });
  });

  it.each([
    "",
    "head:6379",
    "redis://",
    "http://:secret@head",
    "redis://:secret/x@head",
    "redis://:secret%@head",
    "redis://head?password=secret",
  ])("refuses %j without quoting it", (url) => expect(() => parseRedisUrl(url)).toThrow(/^The Redis URL (?!.*secret)/));

  it("is not quoted with its password when it is typed in the wrong place", async (test) => {
    for (const words of [["worker"], SMALL, ["solve"], [...SMALL, "--seed"]]) {
      const { code, stderr } = await rig(test).launch([...words, "redis://:secret@head"]).ended;
      expect([code, stderr]).toEqual([2, expect.stringMatching(/^(?!.*secret).*\*\*\*@head/s)]);
    }
  });
});

describe.concurrent("without a server", () => {
  it("fails where the port is closed, or open and silent", async (test) => {
    const { launch } = rig(test);
    const silent = createServer((socket) => socket.on("error", () => {})).listen(0, "127.0.0.1");
    test.onTestFinished(() => void silent.close());
    await once(silent, "listening");
    const cases = [
      [SMALL, await freePort(), /ECONNREFUSED/],
      [["worker"], silent.address().port, /did not answer/],
    ];
    const fails = async ([words, port, cause]) => {
      const { code, stderr } = await launch([...words, "--redis", `redis://:secret@127.0.0.1:${port}`]).ended;
      expect([code, stderr]).toEqual([2, expect.stringContaining(`Redis at 127.0.0.1:${port} cannot be reached`)]);
      expect(stderr).toMatch(cause);
      expect(stderr).not.toContain("secret");
    };
    await Promise.all(cases.map(fails));
  });

  it("needs bullmq only for --redis, and then says how to install it", async (test) => {
    const { folder, launch } = rig(test);
    const main = installation(folder(), { without: ["bullmq", "ioredis"] });
    expect(answerOf(await launch(SMALL, { main }).result())).toEqual(expected);
    const { code, stderr } = await launch([...SMALL, "--redis", `redis://127.0.0.1:${await freePort()}`], { main })
      .ended;
    expect([code, stderr]).toEqual([2, expect.stringContaining("npm install bullmq")]);
  });
});

describeIfPresent(hasRedis, "redis-server", "with a server", () => {
  it.concurrent("works over TLS with a password from the environment, which it never shows", async (test) => {
    const { folder, launch, redis, worker } = rig(test);
    const [key, certificate, checkpoint] = [join(folder(), "key.pem"), join(folder(), "cert.pem"), folder()];
    const request =
      "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 1 -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
    execFileSync("openssl", [...request.split(" "), "-keyout", key, "-out", certificate], { stdio: "ignore" });
    const tls = ["--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"];
    const { port } = await redis((port) => ["--port", 0, "--tls-port", port, ...tls, "--requirepass", "top/secret"]);
    const url = `rediss://:top%2Fsecret@127.0.0.1:${port}/3`;
    const env = { NODE_EXTRA_CA_CERTS: certificate, STODEC_REDIS_URL: url };

    const refused = [
      [launch([...SMALL, "--redis", url]), /cannot be reached \(self.signed certificate/],
      [launch([...SMALL, "--redis", url.replace("top", "wrong")], { env }), /WRONGPASS.*Check the user and password/],
      [launch([...SMALL, "--redis", url.replace(/:top.*@/, "")], { env }), /NOAUTH/],
      [launch([...SMALL, "--redis", url.replace("/3", "/99")], { env }), /DB index is out of range/],
    ];
    const helper = await worker(url, { env });
    const run = launch([...SMALL, "--checkpoint", checkpoint], { env });
    expect(answerOf(await run.result())).toEqual(expected);
    helper.child.kill("SIGTERM");
    // The search for steep tails is the one task that stays with the run.
    expect((await helper.result()).tasks).toBe(entriesIn(checkpoint).length - 1);
    for (const [{ ended }, cause] of refused)
      expect(await ended).toMatchObject({ code: 2, stderr: expect.stringMatching(cause) });
    const ends = await Promise.all([run, helper, ...refused.map(([each]) => each)].map(({ ended }) => ended));
    const entries = entriesIn(checkpoint).map((name) => readFileSync(join(checkpoint, name), "utf8"));
    expect(JSON.stringify([ends, entries])).not.toContain("secret");
  });

  it.concurrent("is refused by a worker of another version, and served by one of its own beside it", async (test) => {
    const { folder, launch, redis, worker } = rig(test);
    const { url } = await redis();
    const other = await worker(url, { main: installation(folder(), { version: "0.0.9" }) });
    const { code, stderr } = await launch([...SMALL, "--redis", url]).ended;
    expect([code, stderr]).toEqual([2, expect.stringMatching(/refused the tasks: they are of stodec 0\.0\.9\+/)]);
    await other.said(/Refused a task from stodec/);
    await worker(url);
    expect(answerOf(await launch([...SMALL, "--redis", url]).result())).toEqual(expected);
    other.child.kill("SIGTERM");
    expect((await other.result()).tasks).toBe(0);
  });

  it.concurrent("keeps a worker going through malformed tasks, and uploads a model once", async (test) => {
    const { url, client } = await rig(test).redis();
    const options = { evalSamples: 64, redis: url };
    const monitor = await client.connect().then(() => client.monitor());
    test.onTestFinished(() => monitor.disconnect());
    const uploads = [];
    monitor.on(
      "monitor",
      (_, [command, key, field]) =>
        /^hset$/i.test(command) && /^stodec:run/.test(key) && field !== "state" && uploads.push(field),
    );
    const waiting = evaluate(newsvendor, { ORDER: 90 }, options);
    const queue = new Queue("tasks", { connection: client, prefix: "stodec" }).on("error", () => {});
    await until(() => client.llen("stodec:tasks:wait"));
    const [{ data: ticket }] = await queue.getWaiting();
    const tasks = ["{", "null", '{"kind":"new"}', '{"kind":"sd"}', '{"kind":"step","name":"constructor"}', '"~x"'];
    const malformed = [
      {},
      7,
      null,
      { ...ticket, model: "state" },
      ...tasks.map((task) => ({ ...ticket, task })),
      "torn",
    ];
    const jobs = await queue.addBulk(malformed.map((data) => ({ name: "sd", data, opts: { lifo: true } })));
    await client.hset(queue.toKey(jobs.at(-1).id), "data", "{ torn");

    const [controller, notices] = [new AbortController(), []];
    test.onTestFinished(() => controller.abort());
    const working = worker({
      redis: url,
      threads: 1,
      signal: controller.signal,
      onNotice: (text) => notices.push(text),
    });
    expect(answerOf(await waiting)).toEqual(answerOf(await evaluate(newsvendor, { ORDER: 90 }, { evalSamples: 64 })));
    expect(uploads).toEqual([ticket.model]);
    expect(notices).toEqual(
      expect.arrayContaining(["Skipped a malformed task.", "A task failed: Error: The task is of no known kind"]),
    );
    controller.abort();
    expect((await working).tasks).toBeGreaterThan(0);
  });

  it.concurrent("ends at its time limit with no worker, and takes its tasks back", async (test) => {
    const { url, client } = await rig(test).redis();
    const result = await solve(newsvendor, { method: "sd", timeLimit: 1.5, redis: url });
    expect(result).toMatchObject({ status: "limit", decision: { ORDER: expect.any(Number) }, bound: null, gap: null });
    expect(await client.keys("stodec:*-*-*")).toEqual([]);
  });

  it.concurrent("reports a server whose memory is full", async (test) => {
    const { url } = await rig(test).redis(() => ["--maxmemory", "1"]);
    await expect(solve(newsvendor, { method: "sd", redis: url })).rejects.toThrow(/Redis at .* refused: OOM/);
  });
});
