// Whether Redis lets a worker work. Runs wait while a worker's heartbeat is there, so only a worker that can work beats.
import type { Redis } from "ioredis";
import { buildName } from "../node/identity.js";
import { presenceKey } from "./protocol.js";
import { isLasting, isRefusal, refusalText, type Server } from "./redis-refusals.js";

const HEARTBEAT_MS = 2000;
/** The rest after a refusal that may pass. It doubles while the refusals go on. */
const REST_MS = { first: 1000, longest: 15_000 };

export interface Reactions {
  /** Takes no task for that long. */
  rest(milliseconds: number): void;
  giveUp(refusal: Error): void;
  notify(text: string): void;
}

export class Standing {
  private heartbeat?: NodeJS.Timeout;
  private isEnded = false;
  private rest = 0;
  private restsUntil = 0;
  private readonly told = new Set<string>();

  constructor(
    private readonly redis: Redis,
    private readonly server: Server,
    private readonly reactions: Reactions,
  ) {}

  /** Call this once the queue has answered. Until then every refusal ends the worker. */
  async begin(): Promise<void> {
    await this.beat();
    if (this.isEnded) return;
    // After a rest, the queue gets a heartbeat's time in which to refuse again.
    const mayBeat = () => this.redis.status === "ready" && performance.now() > this.restsUntil + HEARTBEAT_MS;
    this.heartbeat = setInterval(() => mayBeat() && this.beat().catch(this.hear), HEARTBEAT_MS);
  }

  private async beat(): Promise<void> {
    await this.redis.set(presenceKey(buildName()), "", "PX", 3 * HEARTBEAT_MS);
    if (this.rest === 0 || performance.now() < this.restsUntil) return;
    this.rest = 0;
    this.told.clear();
    this.reactions.notify(`Redis at ${this.server.name} takes this worker's commands again.`);
  }

  /** Takes any error. One that is no refusal is left to whoever met it. */
  readonly hear = (error: unknown): void => {
    if (!isRefusal(error) || this.isEnded) return;
    if (!this.heartbeat || isLasting(error)) {
      this.end();
      this.reactions.giveUp(error);
      return;
    }
    if (performance.now() < this.restsUntil) return;
    this.rest = Math.min(2 * this.rest || REST_MS.first, REST_MS.longest);
    this.restsUntil = performance.now() + this.rest;
    this.reactions.rest(this.rest);
    const text = refusalText(this.server, error);
    if (!this.told.has(text)) this.reactions.notify(`${text} This worker waits, and tries again.`);
    this.told.add(text);
  };

  end(): void {
    this.isEnded = true;
    clearInterval(this.heartbeat);
  }
}
