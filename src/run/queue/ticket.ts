// Does the task on one ticket: fetches its model, runs it in a thread, and watches whether its run still wants it.
import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import type { Redis } from "ioredis";
import type { Task } from "../../job/tasks.js";
import { StodecError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { faultOf, isStopped } from "../executor.js";
import { digest, unpack } from "../node/packing.js";
import { Thread } from "../node/thread.js";
import { patienceWith, Stop, watch } from "../stop.js";
import { type Answer, runKey, type Ticket } from "./protocol.js";
import { isRefusal } from "./redis-refusals.js";

/** How long a run's keys must be missing before it counts as gone. A run restores lost keys every second. */
export const ORPHAN_MS = 4000;
const POLL_MS = 200;
const MODELS_KEPT = 4;
const LARGEST_MODEL = 2 ** 29;

export class TicketDesk {
  private readonly models = new Map<string, Promise<Model | null>>();

  constructor(
    private readonly redis: Redis,
    private readonly leaving: AbortSignal,
  ) {}

  private async fetchModel({ run, model }: Ticket): Promise<Model | null> {
    const bytes = await this.redis.hgetBuffer(runKey(run), model);
    if (!bytes) return null;
    const text = await promisify(gunzip)(bytes, { maxOutputLength: LARGEST_MODEL });
    if (digest(text) !== model) throw new Error("The model in Redis does not match its hash");
    return unpack(text.toString()) as Model;
  }

  /** `null` if Redis has lost it; its run will upload it and send the task again. */
  private async modelOf(ticket: Ticket): Promise<Model | null> {
    const { models } = this;
    const fetching = models.get(ticket.model) ?? this.fetchModel(ticket);
    models.delete(ticket.model);
    models.set(ticket.model, fetching);
    for (const hash of [...models.keys()].slice(0, -MODELS_KEPT)) models.delete(hash);
    let model: Model | null = null;
    try {
      model = await fetching;
      return model;
    } finally {
      if (!model) models.delete(ticket.model);
    }
  }

  /** While Redis is away nothing is known, and the task goes on. */
  private follow(run: string, stop: Stop): NodeJS.Timeout {
    let misses = 0;
    const look = async () => {
      const state = await this.redis.hget(runKey(run), "state");
      misses = state === null ? misses + 1 : 0;
      if (state === "stop" || misses * POLL_MS >= ORPHAN_MS) stop.interrupt();
    };
    return setInterval(() => this.redis.status === "ready" && look().catch(() => {}), POLL_MS);
  }

  /** `null` if the worker is leaving, and the task is for another to do. It rejects only where Redis refuses. */
  async answer(ticket: Ticket): Promise<Answer | null> {
    if (this.leaving.aborted) return null;
    const stop = new Stop();
    const following = this.follow(ticket.run, stop);
    let patience = 0;
    const overdue = watch(() => this.leaving.aborted || stop.reason(patience / 1000) !== null);
    let thread: Thread | undefined;
    try {
      const task = unpack(ticket.task) as Task;
      patience = patienceWith(task);
      const model = await this.modelOf(ticket);
      if (!model) return {};
      thread = await Thread.take();
      const result = await thread.run(task, model, stop.shared, overdue.reached);
      if (this.leaving.aborted && !stop.reason() && (!result || isStopped(result))) return null;
      if (!result && !stop.reason()) throw new Error("The task is of no known kind");
      return { result };
    } catch (error) {
      if (isRefusal(error)) throw error;
      if (error instanceof StodecError) return { fault: faultOf(error) };
      return { crash: error instanceof Error ? (error.stack ?? error.message) : String(error) };
    } finally {
      clearInterval(following);
      overdue.end();
      thread?.release();
    }
  }
}
