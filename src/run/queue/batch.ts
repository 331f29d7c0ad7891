// The bookkeeping of one batch of tasks in the queue: which are out, which are answered, and which seem lost.
import type { Task } from "../../job/tasks.js";
import { type Delivery, errorOf, isStopped } from "../executor.js";
import type { Reply } from "./protocol.js";

/** The most tasks that a batch keeps in Redis, and so the most threads that it can keep busy. */
const WINDOW = 4096;

export interface Post {
  /** Sending a job that is still there does nothing. */
  send(jobs: readonly (readonly [id: string, task: Task])[]): Promise<void>;
  exists(id: string): Promise<number>;
}

interface Sent {
  readonly at: number;
  /** Looks in a row that found neither its job nor a reply. */
  misses: number;
}

export class QueueBatch {
  /** Resolves when no reply is awaited and none will be. */
  readonly ended: Promise<void>;
  fail!: (error: unknown) => void;
  private end!: () => void;
  private readonly sent = new Map<string, Sent>();
  private readonly awaited = new Set<string>();
  private next = 0;
  private sending = 0;

  constructor(
    private readonly name: string,
    private readonly tasks: readonly Task[],
    private readonly delivery: Delivery,
    private readonly post: Post,
  ) {
    this.ended = new Promise((resolve, reject) => {
      this.end = resolve;
      this.fail = reject;
    });
  }

  get unanswered(): string[] {
    return [...this.awaited];
  }

  fill(): void {
    const hasMore = () => this.next < this.tasks.length && !this.delivery.until();
    if (this.awaited.size === 0 && !hasMore()) this.end();
    if (this.awaited.size > WINDOW / 2) return;
    const ids: string[] = [];
    while (this.awaited.size < WINDOW && hasMore()) {
      const id = `${this.name}-${this.next}`;
      this.sent.set(id, { at: this.next++, misses: 0 });
      this.awaited.add(id);
      ids.push(id);
    }
    this.send(ids);
  }

  private send(ids: readonly string[]): void {
    const jobs = ids.flatMap((id) => {
      const sent = this.sent.get(id);
      return sent ? [[id, this.tasks[sent.at]] as const] : [];
    });
    if (jobs.length === 0) return;
    this.sending++;
    this.post.send(jobs).then(() => this.sending--, this.fail);
  }

  /** Stops waiting for a task. A reply that is already on its way still counts. */
  writeOff(id: string): void {
    this.awaited.delete(id);
    this.fill();
  }

  receive({ id, result, fault, crash }: Reply): void {
    const sent = this.sent.get(id);
    if (!sent) return;
    if (fault || crash) {
      this.fail(fault ? errorOf(fault) : new Error(`A worker failed: ${crash}`));
      return;
    }
    // A worker that could not see the run for a while stops its task, though the run goes on. Such a task counts as lost.
    const isWhole = result && typeof result === "object" && !isStopped(result);
    if (!isWhole && !this.delivery.until()) return;
    this.sent.delete(id);
    if (result) this.delivery.deliver(sent.at, result);
    this.writeOff(id);
  }

  /** A job is removed just after its reply is sent, so one look that misses it proves nothing. */
  async resendLost(): Promise<void> {
    if (this.sending > 0 || this.delivery.until()) return;
    const ids = this.unanswered;
    const found = await Promise.all(ids.map((id) => this.post.exists(id)));
    const lost = ids.filter((id, k) => {
      const sent = this.sent.get(id);
      if (sent) sent.misses = found[k] ? 0 : sent.misses + 1;
      return sent && sent.misses >= 2;
    });
    this.send(lost);
  }
}
