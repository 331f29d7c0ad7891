// Models and processes for the tests of long runs.
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Redis } from "ioredis";
import { expect } from "vitest";
import { convert } from "../../src/api/convert.js";
import { bin, example, start } from "../support/cli.js";
import { startRedis } from "./queue/redis-server.js";

/** A few tenths of a second of work for each replication. */
export const NETWORK = ["solve", example("network"), "--tolerance", "loose", "--replications", "6"];
export const SMALL = ["solve", example("newsvendor"), "--method", "sd", "--replications", "4"];

/** What must not depend on how a run was carried out. */
export const answerOf = ({ status, decision, objective, bound, gap }) => ({ status, decision, objective, bound, gap });

const MARKETS = 6;
const SHOPS = 50;
const weight = (market, shop) => (((market + 3) ** 3 * (shop + 7) ** 2 + 31 * shop ** 3 + market) % 997) % 100;
const shops = Array.from({ length: SHOPS }, (_, shop) => shop);
const half = (market) => Math.floor(shops.reduce((sum, shop) => sum + weight(market, shop), 0) / 2);

/**
 * A market split problem (Cornuéjols and Dawande): choose shops so as to miss half of each market by as little as
 * possible. Branch and bound finds decisions at once, and would need years to finish. The miss costs 1 or 3, so 2 a unit.
 */
export function marketSplit() {
  const markets = Array.from({ length: MARKETS }, (_, market) => market);
  const taken = (market) => Object.fromEntries(shops.map((shop) => [`x${shop}`, weight(market, shop)]));
  const misses = markets.flatMap((market) => [`over${market}`, `under${market}`]);
  return {
    name: "split",
    columns: [
      ...shops.map((shop) => ({ name: `x${shop}`, upper: 1, integer: true })),
      ...misses.map((name) => ({ name, stage: 1, cost: 2 })),
    ],
    rows: markets.map((market) => ({
      name: `market${market}`,
      coefficients: { ...taken(market), [`over${market}`]: -1, [`under${market}`]: 1 },
      type: "=",
      rhs: half(market),
    })),
    random: [{ column: "over0", row: "market0", values: [-2, -2 / 3], probabilities: [0.5, 0.5] }],
  };
}

/** The expected cost of a decision of `marketSplit`, worked out from its definition. */
function costOfSplit(valueOfShop) {
  const miss = (market) => shops.reduce((sum, shop) => sum + weight(market, shop) * valueOfShop(shop), -half(market));
  return Array.from({ length: MARKETS }, (_, market) => 2 * Math.abs(miss(market))).reduce((a, b) => a + b);
}

/** A stopped search has a decision, and what it says of it is true. On a busy machine it has no time to price it. */
export function expectIncumbent({ status, decision, objective, bound }) {
  expect(status).toBe("interrupted");
  expect(Object.values(decision).filter((value) => value === 0 || value === 1)).toHaveLength(SHOPS);
  const cost = costOfSplit((shop) => decision[`x${shop}`]);
  if (objective) expect(Math.abs(objective.mean - cost)).toBeLessThan(1e-6 + 3 * (objective.halfWidth ?? Infinity));
  if (bound) expect(bound.mean).toBeLessThanOrEqual(cost + 1e-6);
}

export async function until(condition) {
  for (const due = Date.now() + 100_000; !(await condition()); await sleep(10)) {
    if (Date.now() > due) throw new Error(`Still not true: ${condition}`);
  }
}

export const entriesIn = (folder) => readdirSync(folder).filter((name) => name.endsWith(".task"));

/** By name, each file's content and what shows that it was not written again. */
export function snapshotOf(folder, names = readdirSync(folder)) {
  const stateOf = (path) => [statSync(path).ino, statSync(path).mtimeMs, readFileSync(path, "utf8")];
  return Object.fromEntries(names.map((name) => [name, stateOf(join(folder, name))]));
}

/** Folders, processes and servers that last as long as one test, even among tests that run at the same time. */
export function rig({ onTestFinished }) {
  function folder() {
    const path = mkdtempSync(join(tmpdir(), "stodec-"));
    onTestFinished(() => rmSync(path, { recursive: true, force: true }));
    return path;
  }

  /** As `start`, with `said(pattern)`, which waits for standard error to match, and `result()`, the JSON it prints. */
  function launch(words, { main = bin, env } = {}) {
    const { child, ended } = start(process.execPath, [main, ...words, "--json"], { env: { ...process.env, ...env } });
    onTestFinished(() => void child.kill("SIGKILL"));
    let errors = "";
    child.stderr.on("data", (piece) => {
      errors += piece;
    });
    async function result(expected = 0) {
      const { code, stdout, stderr } = await ended;
      if (code !== expected) throw new Error(`stodec ${words.join(" ")} ended with ${code}: ${stderr}`);
      return JSON.parse(stdout);
    }
    async function said(pattern) {
      await until(() => pattern.test(errors) || child.stderr.closed);
      if (!pattern.test(errors)) throw new Error(`stodec ${words.join(" ")} never said ${pattern}: ${errors}`);
    }
    return { child, ended, result, said };
  }

  async function redis(settings) {
    const server = await startRedis(settings);
    const options = { lazyConnect: true, maxRetriesPerRequest: null, retryStrategy: () => 100, disconnectTimeout: 0 };
    const client = new Redis(server.url, options).on("error", () => {});
    onTestFinished(() => {
      client.disconnect();
      return server.remove();
    });
    return { ...server, client };
  }

  async function worker(url, options) {
    const launched = launch(["worker", "--redis", url, "--threads", "1"], options);
    await launched.said(/is ready/);
    return launched;
  }

  async function written(model) {
    const to = folder();
    await convert(model, { to });
    return to;
  }

  return { folder, launch, redis, worker, written };
}
