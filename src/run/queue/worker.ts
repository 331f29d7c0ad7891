// A worker: takes tasks from the queue until it is told to end, and does each in a thread.
//
// The calling thread does no arithmetic, so it is always free to renew the locks, however long a task takes.
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Job, Worker } from "bullmq";
import type { Redis } from "ioredis";
import { isStopped } from "../executor.js";
import { buildName } from "../node/identity.js";
import { pack } from "../node/packing.js";
import { atMost, watch } from "../stop.js";
import { type Answer, PREFIX, QUEUE, RUN_LIFE_MS, repliesKey, runKey, type Ticket } from "./protocol.js";
import { checkEviction, connect, loadQueueLibraries, parseRedisUrl, reportOutages } from "./redis.js";
import { isRefusal, redisFault } from "./redis-refusals.js";
import { Standing } from "./standing.js";
import { ORPHAN_MS, TicketDesk } from "./ticket.js";

/** A lost worker's lock expires, and the next check by another worker, or the one after, puts its task back. */
const LOCK_MS = 12_000;
const STALL_CHECK_MS = 4000;
/** A task that has outlived this many workers is probably what kills them. */
const MOST_LOSSES = 10;
/** After refusing a task, a worker stands aside, so that one of the right build gets it. */
const STAND_ASIDE_MS = 3000;
const LEAVING_MS = 1500;

/** A reply to a run that has ended would leave a key behind. */
const REPLY_SCRIPT = `
  if redis.call("EXISTS", KEYS[1]) == 0 then return 0 end
  redis.call("RPUSH", KEYS[2], ARGV[1])
  return redis.call("PEXPIRE", KEYS[2], ARGV[2])`;

export interface WorkerSetup {
  readonly url: string;
  /** `null` is "all CPUs". */
  readonly threads: number | null;
  readonly signal: AbortSignal;
  notify(text: string): void;
}

const isTicket = (data: Partial<Ticket> | null): data is Ticket =>
  [data?.run, data?.build, data?.model, data?.task].every((field) => typeof field === "string");

class QueueWorker {
  finished = 0;
  /** Resolves when the queue has first given a task, or said that it has none. */
  readonly answered: Promise<unknown>;
  private readonly desk: TicketDesk;
  private readonly worker: Worker<Ticket>;
  private readonly busy = new Set<Promise<void>>();
  private lastNotice = "";
  private standingAside?: NodeJS.Timeout;

  constructor(
    private readonly bullmq: typeof import("bullmq"),
    private readonly redis: Redis,
    private readonly setup: WorkerSetup,
    onError: (error: unknown) => void,
  ) {
    this.desk = new TicketDesk(redis, setup.signal);
    const process = (job: Job<Ticket>) => {
      const work = this.take(job).finally(() => this.busy.delete(work));
      this.busy.add(work);
      work.catch(onError);
      return work;
    };
    this.worker = new bullmq.Worker(QUEUE, process, {
      connection: redis,
      prefix: PREFIX,
      skipVersionCheck: true,
      concurrency: setup.threads ?? availableParallelism(),
      lockDuration: LOCK_MS,
      stalledInterval: STALL_CHECK_MS,
      // BullMQ would fail such a job without a word to its run, which would then send it again.
      maxStalledCount: Number.MAX_SAFE_INTEGER,
      runRetryDelay: 1000,
      removeOnComplete: { count: 0 },
      removeOnFail: { count: 0 },
    });
    this.worker.on("error", (error) => {
      if (error instanceof SyntaxError) this.say("Skipped a malformed task.");
      onError(error);
    });
    this.answered = new Promise((resolve) => this.worker.once("active", resolve).once("drained", () => resolve(null)));
  }

  /** Takes no task for a while. Those under way go on. */
  standAside(milliseconds: number): void {
    void this.worker.pause(true);
    clearTimeout(this.standingAside);
    this.standingAside = setTimeout(() => this.setup.signal.aborted || this.worker.resume(), milliseconds).unref();
  }

  /** Does not repeat itself. */
  private say(text: string): void {
    if (text !== this.lastNotice) this.setup.notify(text);
    this.lastNotice = text;
  }

  private async take(job: Job<Ticket>): Promise<void> {
    const ticket = job.data;
    if (!isTicket(ticket)) return this.say("Skipped a malformed task.");
    const state = await this.redis.hget(runKey(ticket.run), "state");
    if (state === null) return;
    if (state !== "go") return this.reply(job, {});
    if (ticket.build !== buildName()) return this.refuse(job);
    if (job.stalledCounter >= MOST_LOSSES) {
      const message = `${MOST_LOSSES} workers in a row were lost while they held one task. Give them more memory or time, or fewer --threads.`;
      return this.reply(job, { fault: { message, kind: "input" } });
    }
    const leaving = watch(() => this.setup.signal.aborted);
    const answer = await Promise.race([this.desk.answer(ticket), leaving.reached]).finally(leaving.end);
    if (!answer) return this.handBack(job);
    if (answer.crash) this.say(`A task failed: ${answer.crash.split("\n")[0]}`);
    if (answer.result && !isStopped(answer.result)) this.finished++;
    await this.reply(job, answer);
  }

  /** After a long outage a run's keys have expired, and it needs a moment to put them back. */
  private async reply({ id, data: { run } }: Job<Ticket>, answer: Answer): Promise<void> {
    const words = [runKey(run), repliesKey(run), pack({ id, ...answer }), RUN_LIFE_MS];
    const due = performance.now() + (answer.result && !isStopped(answer.result) ? ORPHAN_MS : 0);
    while (
      !(await this.redis.eval(REPLY_SCRIPT, 2, ...words)) &&
      performance.now() < due &&
      !this.setup.signal.aborted
    ) {
      await sleep(250);
    }
  }

  private async refuse(job: Job<Ticket>): Promise<never> {
    this.say(`Refused a task from stodec ${job.data.build}: this worker is of ${buildName()}.`);
    this.standAside(STAND_ASIDE_MS);
    await this.reply(job, { refusedBy: buildName() });
    return this.handBack(job);
  }

  private async handBack(job: Job<Ticket>): Promise<never> {
    await job.moveToWait(job.token);
    throw new this.bullmq.WaitingError();
  }

  /** Tasks under way go back to the queue, unless Redis is away; then their locks expire. */
  async close(): Promise<void> {
    await this.worker.pause(true);
    const handBackAll = async () => {
      // A task that was being fetched arrives before this answer does.
      await this.redis.ping().then(() => sleep(0));
      await Promise.allSettled(this.busy);
    };
    await atMost(LEAVING_MS, handBackAll());
    await atMost(LEAVING_MS, this.worker.close(true));
  }
}

/** Resolves, once `signal` is aborted, with the number of tasks that were finished. Rejects on a lasting refusal. */
export async function work(setup: WorkerSetup): Promise<number> {
  const { url, signal, notify } = setup;
  const threads = setup.threads ?? availableParallelism();
  const server = parseRedisUrl(url);
  const { bullmq } = await loadQueueLibraries();
  const redis = await connect(server, signal);
  if (!redis) return 0;

  const leaving = new AbortController();
  const left = once(leaving.signal, "abort");
  const leave = (cause?: unknown) => leaving.abort(cause);
  const standing = new Standing(redis, server, { rest: (time) => worker.standAside(time), giveUp: leave, notify });
  const worker: QueueWorker = new QueueWorker(bullmq, redis, { ...setup, signal: leaving.signal }, standing.hear);
  redis.on("error", standing.hear);
  signal.addEventListener("abort", leave);
  if (signal.aborted) leave();
  try {
    reportOutages(redis, server, notify);
    checkEviction(redis, server, notify);
    await Promise.race([left, worker.answered.then(() => standing.begin())]);
    const ready = `Worker of stodec ${buildName()} is ready on Redis at ${server.name}, with ${threads} thread${threads === 1 ? "" : "s"}.`;
    if (!leaving.signal.aborted) notify(ready);
    await left;
    if (isRefusal(leaving.signal.reason)) throw leaving.signal.reason;
  } catch (error) {
    throw redisFault(server, error);
  } finally {
    leave();
    signal.removeEventListener("abort", leave);
    standing.end();
    await worker.close().finally(() => redis.disconnect());
  }
  return worker.finished;
}
