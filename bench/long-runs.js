// Workers against threads, the cost of a task in the queue, and memory over many tasks: `node bench/long-runs.js [FOLDER]`.
// It needs redis-server, and uses FOLDER's 20term if it has one.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Redis } from "ioredis";
import { readSmps, solve } from "../dist/index.js";
import { hasRedis, startRedis } from "../test/run/queue/redis-server.js";
import { COMMAND, fastestOf, inProject, run, stodec } from "./support/processes.js";
import { duration, megabytes, printTable, whole } from "./support/table.js";

const NETWORK = inProject("smps-examples/network");
const REPLICATIONS = 40;
const TASKS = 1000;
/** Small tasks, each of which still makes an instance of the core. */
const SMALL = { method: "saa", samples: 5, optimality: 0.05, evalSamples: 32 };
/** Memory rises and falls with the garbage collector, so peaks are compared, after a fifth of the work to warm up. */
const FLAT = 1.15;

async function withWorkers(url, count, measure) {
  const words = [COMMAND, "worker", "--redis", url, "--threads", "1"];
  const workers = Array.from({ length: count }, () =>
    spawn(process.execPath, words, { stdio: ["ignore", "ignore", "pipe"] }),
  );
  const ends = workers.map((worker) => once(worker, "exit"));
  try {
    await Promise.all(workers.map((worker) => once(worker.stderr, "data")));
    return await measure(workers);
  } finally {
    for (const worker of workers) worker.kill();
    await Promise.all(ends);
  }
}

function flatness(what, sizes) {
  const fifth = (k) => Math.max(...sizes.slice((k * sizes.length) / 5, ((k + 1) * sizes.length) / 5));
  return {
    work: `${what}, peak in the last fifth: ${megabytes(fifth(4))}`,
    against: `In the second fifth: ${megabytes(fifth(1))}`,
    ratio: fifth(4) / fifth(1),
    target: FLAT,
  };
}

async function workersAgainstThreads(url, { name, path }) {
  const words = ["solve", path, "--method", "sd", "--replications", REPLICATIONS];
  const local = await fastestOf(3, () => stodec([...words, "--threads", 2]));
  const queued = await withWorkers(url, 2, () => fastestOf(3, () => stodec([...words, "--redis", url])));
  const answerOf = ({ result }) => JSON.stringify([result.decision, result.objective, result.bound, result.gap]);
  if (answerOf(local) !== answerOf(queued)) throw new Error("Workers and threads gave different answers");
  return {
    work: `${name}, ${REPLICATIONS} replications on two one-thread workers: ${duration(queued.seconds)}`,
    against: `Two local threads: ${duration(local.seconds)}`,
    ratio: local.seconds / queued.seconds,
    target: 0.85,
    faster: true,
  };
}

async function cpuSeconds(work) {
  const before = process.cpuUsage();
  await work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1e6;
}

/** With tasks that take next to no time, so that little of the processes' time is spent in waiting. */
async function queueCost(url) {
  const model = await readSmps(inProject("smps-examples/newsvendor"));
  const redis = new Redis(url);
  const serverSeconds = async () =>
    [...(await redis.info("cpu")).matchAll(/^used_cpu_(?:user|sys):(.*)/gm)].reduce(
      (sum, [, text]) => sum + Number(text),
      0,
    );
  const measure = async () => {
    await solve(model, { ...SMALL, redis: url });
    const before = await serverSeconds();
    const own = await cpuSeconds(() => solve(model, { ...SMALL, replications: TASKS, redis: url }));
    return { own: own / TASKS, server: ((await serverSeconds()) - before) / TASKS };
  };
  return withWorkers(url, 1, measure).finally(() => redis.disconnect());
}

/**
 * The ratio is what any number of workers could gain: a replication's time, over the part of it that the run itself must
 * do. That is to queue it, read its result and use it in the compromise, and a resume does the last two alone.
 */
async function mostGain(url, { name, path }) {
  const model = await readSmps(path);
  const checkpoint = mkdtempSync(join(tmpdir(), "stodec-bench-"));
  const again = () =>
    solve(model, { method: "sd", replications: REPLICATIONS, evalSamples: 1, threads: 1, checkpoint });
  const task = (await cpuSeconds(again)) / REPLICATIONS;
  const combining = (await cpuSeconds(again)) / REPLICATIONS;
  const bytes = Math.max(...readdirSync(checkpoint).map((file) => statSync(join(checkpoint, file)).size));
  rmSync(checkpoint, { recursive: true });
  const { own, server } = await queueCost(url);
  return {
    work: `${name}, what stays with the run for each replication (${whole(bytes / 1e3)} kB): ${duration(combining)} to combine it, ${duration(own)} to queue it (and ${duration(server)} in Redis)`,
    against: `The replication: ${duration(task)}`,
    ratio: task / (combining + own),
    faster: true,
  };
}

async function workerMemory(url) {
  const model = await readSmps(NETWORK);
  return withWorkers(url, 1, async ([{ pid }]) => {
    const sizes = [];
    const onProgress = ({ phase, done }) => {
      if (phase !== "replications" || done === 0 || done % 5 !== 0) return;
      sizes.push(1024 * Number(execFileSync("ps", ["-o", "rss=", "-p", `${pid}`])));
    };
    // Ten runs, since a worker's life is many of them.
    for (let seed = 0; seed < 10; seed++) {
      await solve(model, { ...SMALL, replications: TASKS / 10, seed, redis: url, onProgress });
    }
    return flatness(`A worker's memory over ${whole(TASKS)} replications`, sizes);
  });
}

async function programMemory() {
  const script = `
    import { readSmps, solve } from ${JSON.stringify(new URL("../dist/index.js", import.meta.url))};
    const model = await readSmps(${JSON.stringify(NETWORK)});
    const { signal } = new AbortController();
    for (let seed = 0; seed < ${TASKS}; seed++) {
      const engine = seed % 10 === 0 ? "highs" : "core";
      await solve(model, { ...${JSON.stringify(SMALL)}, replications: engine === "core" ? 2 : 1, engine, seed, signal, threads: 2 });
      console.log(process.memoryUsage.rss());
    }`;
  const { code, stdout, stderr } = await run(process.execPath, ["--input-type=module", "-e", script], 1800);
  if (code !== 0) throw new Error(`The program did not exit by itself: ${stderr}`);
  return flatness(`A program's memory over ${whole(TASKS)} calls of solve`, stdout.trim().split("\n").map(Number));
}

export async function benchLongRuns({ folder } = {}) {
  const standard = folder && join(folder, "20");
  const subject =
    standard && existsSync(standard) ? { name: "20term", path: standard } : { name: "network", path: NETWORK };
  if (!hasRedis) throw new Error("This benchmark needs redis-server on the PATH.");
  const { url, remove } = await startRedis();
  try {
    return [
      await workersAgainstThreads(url, subject),
      await mostGain(url, subject),
      await workerMemory(url),
      await programMemory(),
    ];
  } finally {
    await remove();
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) printTable(await benchLongRuns({ folder: process.argv[2] }));
