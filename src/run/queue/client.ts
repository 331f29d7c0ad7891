// A run's side of the queue: sends tasks, gathers replies, and sends again whatever Redis has lost.
//
// Nothing on the way out of a stopped run waits on Redis for long, since the server may be away.
import { randomUUID } from "node:crypto";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import type { Queue } from "bullmq";
import type { Redis } from "ioredis";
import type { Task } from "../../job/tasks.js";
import { StodecError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Delivery } from "../executor.js";
import { buildName, packModel } from "../node/identity.js";
import { digest, pack, unpack } from "../node/packing.js";
import { atMost, PATIENCE_MS, watch } from "../stop.js";
import { QueueBatch } from "./batch.js";
import { PREFIX, presenceKey, QUEUE, type Reply, RUN_LIFE_MS, repliesKey, runKey, type Ticket } from "./protocol.js";
import { checkEviction, connect, loadQueueLibraries, parseRedisUrl, reportOutages } from "./redis.js";
import { redisFault, type Server } from "./redis-refusals.js";

const TICK_MS = 1000;
/** A stop must reach the workers, and their replies must come back. */
const RECALL_MS = PATIENCE_MS + 750;
const CLEANUP_MS = 500;
/** Ticks for which a refused run waits for a worker of its own build, which may be starting. */
const REFUSED_TICKS = 4;
const REPLIES_AT_ONCE = 64;

export class QueueClient {
  readonly warnings = new Set<string>();
  private readonly run = randomUUID();
  private readonly hashes = new WeakMap<Model, Promise<string>>();
  /** By hash, in case Redis loses them. */
  private readonly models = new Map<string, Buffer>();
  private readonly batches = new Set<QueueBatch>();
  /** A blocking read needs a connection of its own. */
  private readonly reader: Redis;
  private readonly timer: NodeJS.Timeout;
  private serial = 0;
  private state: "go" | "stop" = "go";
  private announcing = Promise.resolve();
  private isTicking = false;
  private isClosed = false;
  private ticksAlone = 0;
  private refusal?: { build: string; ticks: number };

  private constructor(
    private readonly server: Server,
    private readonly redis: Redis,
    private readonly queue: Queue<Ticket>,
    private readonly notify: (text: string) => void,
  ) {
    reportOutages(redis, server, notify);
    checkEviction(redis, server, (text) => {
      this.warnings.add(text);
      notify(text);
    });
    queue.on("error", () => {});
    this.reader = redis.duplicate().on("error", () => {});
    this.timer = setInterval(() => this.tick(), TICK_MS);
    this.readReplies();
  }

  /** `undefined` if `signal` came before the server answered. */
  static async open(url: string, notify: (text: string) => void, signal?: AbortSignal) {
    const server = parseRedisUrl(url);
    const { bullmq } = await loadQueueLibraries();
    const redis = await connect(server, signal);
    if (!redis) return undefined;
    const queue = new bullmq.Queue<Ticket>(QUEUE, {
      connection: redis,
      prefix: PREFIX,
      skipVersionCheck: true,
      streams: { events: { maxLen: 100 } },
      defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    });
    return new QueueClient(server, redis, queue, notify);
  }

  async execute(model: Model, tasks: readonly Task[], delivery: Delivery): Promise<void> {
    const { run, queue, redis } = this;
    const send = async (jobs: readonly (readonly [string, Task])[]) => {
      const head = { run, build: buildName(), model: await this.hashOf(model) };
      await this.announce();
      if (delivery.until()) return;
      await queue.addBulk(
        jobs.map(([jobId, task]) => ({ name: task.kind, data: { ...head, task: pack(task) }, opts: { jobId } })),
      );
    };
    const exists = (id: string) => redis.exists(queue.toKey(id));
    const batch = new QueueBatch(`${run}-${this.serial++}`, tasks, delivery, { send, exists });
    const stopped = watch(delivery.until);
    this.state = "go";
    this.batches.add(batch);
    try {
      batch.fill();
      await Promise.race([batch.ended, stopped.reached]);
      if (batch.unanswered.length > 0) await atMost(RECALL_MS, this.recall(batch));
    } catch (error) {
      await atMost(CLEANUP_MS, Promise.all(batch.unanswered.map((id) => queue.remove(id))));
      throw redisFault(this.server, error);
    } finally {
      stopped.end();
      this.batches.delete(batch);
    }
  }

  /** Takes back the tasks that are waiting, and lets those under way reply with what they have. */
  private async recall(batch: QueueBatch): Promise<void> {
    this.state = "stop";
    // BullMQ removes no job that a worker holds.
    const takeBack = async (id: string) => (await this.queue.remove(id)) === 1 && batch.writeOff(id);
    await Promise.all([this.announce(), ...batch.unanswered.map(takeBack)]);
    await batch.ended;
  }

  private hashOf(model: Model): Promise<string> {
    const store = async () => {
      const text = packModel(model);
      const hash = digest(text);
      this.models.set(hash, await promisify(gzip)(text, { level: 1 }));
      return hash;
    };
    const hash = this.hashes.get(model) ?? store();
    this.hashes.set(model, hash);
    return hash;
  }

  /** One at a time, or two might both upload a model. */
  private announce(): Promise<void> {
    const refresh = () => this.refreshKeys();
    this.announcing = this.announcing.then(refresh, refresh);
    return this.announcing;
  }

  /** Keeps the run's keys alive, and uploads each model that Redis does not hold. */
  private async refreshKeys(): Promise<void> {
    const { redis, run } = this;
    if (this.isClosed) return;
    const write = (field: string, value: string | Buffer) =>
      Promise.all([
        redis.hset(runKey(run), field, value),
        redis.pexpire(runKey(run), RUN_LIFE_MS),
        redis.pexpire(repliesKey(run), RUN_LIFE_MS),
      ]);
    const [, held] = await Promise.all([write("state", this.state), redis.hkeys(runKey(run))]);
    for (const [hash, bytes] of this.models) {
      if (!held.includes(hash)) await write(hash, bytes);
    }
  }

  private async readReplies(): Promise<void> {
    const { reader, run } = this;
    while (!this.isClosed) {
      try {
        const first = await reader.blpop(repliesKey(run), 5);
        if (!first) continue;
        this.receive(first[1]);
        for (const text of (await reader.lpop(repliesKey(run), REPLIES_AT_ONCE)) ?? []) this.receive(text);
      } catch (error) {
        for (const batch of this.batches) batch.fail(error);
        await new Promise((resolve) => setTimeout(resolve, TICK_MS).unref());
      }
    }
  }

  /** A reply that cannot be read is as one that was lost. */
  private receive(text: string): void {
    let reply: Reply;
    try {
      reply = unpack(text) as Reply;
    } catch {
      return;
    }
    if (typeof reply?.id !== "string") return;
    if (reply.refusedBy === undefined) for (const batch of this.batches) batch.receive(reply);
    else {
      this.refusal ??= { build: reply.refusedBy, ticks: 0 };
      this.warnings.add(`A worker of stodec ${reply.refusedBy} refused tasks, since this run is of ${buildName()}.`);
    }
  }

  private async tick(): Promise<void> {
    if (this.isTicking) return;
    this.isTicking = true;
    try {
      await this.announce();
      if (this.batches.size > 0 && this.state === "go") await this.lookForWorkers();
      for (const batch of this.batches) await batch.resendLost();
    } catch (error) {
      for (const batch of this.batches) batch.fail(error);
    } finally {
      this.isTicking = false;
    }
  }

  private async lookForWorkers(): Promise<void> {
    if (await this.redis.exists(presenceKey(buildName()))) {
      this.ticksAlone = 0;
      this.refusal = undefined;
    } else if (this.refusal && ++this.refusal.ticks >= REFUSED_TICKS) {
      throw new StodecError(
        `The workers refused the tasks: they are of stodec ${this.refusal.build}, and this run is of ${buildName()}. ` +
          "Install the same version on every machine, and start the workers again.",
      );
    } else if (this.ticksAlone++ === 0) {
      this.notify(`Waiting for a worker on Redis at ${this.server.name}. Start one with: stodec worker --redis URL`);
    }
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearInterval(this.timer);
    this.models.clear();
    this.reader.disconnect();
    await atMost(CLEANUP_MS, this.redis.del(runKey(this.run), repliesKey(this.run)));
    this.redis.disconnect();
    await atMost(CLEANUP_MS, this.queue.close());
  }
}
