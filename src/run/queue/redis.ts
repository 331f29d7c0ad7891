// Reaching a Redis server. No message here holds the URL, which may hold a password.
import { isIP } from "node:net";
import type { Redis, RedisOptions } from "ioredis";
import { StodecError } from "../../model/errors.js";
import { watch } from "../stop.js";
import { isRefusal, redisFault, type Server } from "./redis-refusals.js";

/** A server that is just starting gets this long. */
const CONNECT_MS = 4000;
const RETRY_MS = 500;
/** What ioredis takes for "reconnect, and send the command again". */
const RESEND = 2;
const OLDEST_REDIS = [6, 2];

export function parseRedisUrl(text: string): Server {
  const refusal = (cause: string) =>
    new StodecError(
      `The Redis URL ${cause}. Write it as redis://HOST:PORT, with :PASSWORD@ or USER:PASSWORD@ before the host, ` +
        "/NUMBER after the port for a database, and rediss:// for TLS. In a password, write / ? # % as %2F %3F %23 %25.",
    );
  let url: URL;
  let secrets: string[];
  try {
    url = new URL(text.trim());
    secrets = [url.username, url.password].map(decodeURIComponent);
  } catch {
    throw refusal("cannot be read");
  }
  if (url.protocol !== "redis:" && url.protocol !== "rediss:") throw refusal("has the wrong start");
  if (!url.hostname) throw refusal("names no host");
  if (!/^\/?\d*$/.test(url.pathname) || url.search || url.hash) throw refusal("has more than a number after its port");
  const host = url.hostname.replace(/^\[|\]$/g, "");
  const port = Number(url.port || 6379);
  const options: RedisOptions = {
    host,
    port,
    db: Number(url.pathname.slice(1)),
    username: secrets[0] || undefined,
    password: secrets[1] || undefined,
    tls: url.protocol === "rediss:" ? { servername: isIP(host) ? undefined : host } : undefined,
    // Commands wait for a server that is away, however long: a restart must not end a run.
    maxRetriesPerRequest: null,
    retryStrategy: () => RETRY_MS,
    // That check needs INFO. Without it, a command that comes while the server loads its data is sent again.
    enableReadyCheck: false,
    reconnectOnError: ({ message }) => (message.startsWith("LOADING") ? RESEND : false),
    keepAlive: 10_000,
    disconnectTimeout: 100,
  };
  return { name: `${url.hostname}:${port}`, options };
}

export async function loadQueueLibraries(): Promise<{ bullmq: typeof import("bullmq"); Redis: typeof Redis }> {
  try {
    const [bullmq, { Redis }] = await Promise.all([import("bullmq"), import("ioredis")]);
    return { bullmq, Redis };
  } catch (error) {
    if (!/MODULE_NOT_FOUND/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
    throw new StodecError(
      "--redis needs the packages bullmq and ioredis. Install them beside stodec: npm install bullmq@6 ioredis@6 " +
        "(with --global, if stodec was installed so).",
    );
  }
}

/** A field of INFO; `undefined` where the user may not ask, as under `-@dangerous`. */
async function infoField(redis: Redis, section: string, field: string): Promise<string | undefined> {
  try {
    return new RegExp(`^${field}:(\\S+)`, "m").exec(await redis.info(section))?.[1];
  } catch (error) {
    if (isRefusal(error) && !error.message.startsWith("NOAUTH")) return undefined;
    throw error;
  }
}

async function checkVersion(redis: Redis, { name }: Server): Promise<void> {
  const version = await infoField(redis, "server", "redis_version");
  if (!version) return;
  // With INFO, a connection can wait for a server that is loading its data.
  redis.options.enableReadyCheck = true;
  const [major, minor] = version.split(".").map(Number);
  if ((major - OLDEST_REDIS[0] || minor - OLDEST_REDIS[1]) < 0) {
    throw new StodecError(`Redis at ${name} has version ${version}. Use ${OLDEST_REDIS.join(".")} or later.`);
  }
}

/** Calls `warn` if the server says that it deletes keys to make room. */
export function checkEviction(redis: Redis, { name }: Server, warn: (text: string) => void): void {
  const judge = (policy = "noeviction") =>
    policy === "noeviction" ||
    warn(
      `Redis at ${name} has the eviction policy ${policy}, so it can lose tasks and results when its memory is full, ` +
        "and a run may never finish. Set maxmemory-policy to noeviction.",
    );
  infoField(redis, "memory", "maxmemory_policy")
    .then(judge)
    .catch(() => {});
}

/** A connection that reconnects by itself until it is told to `disconnect`; `undefined` if `signal` came first. */
export async function connect(server: Server, signal?: AbortSignal): Promise<Redis | undefined> {
  const redis = new (await loadQueueLibraries()).Redis(server.options);
  let cause = "it did not answer";
  const due = performance.now() + CONNECT_MS;
  const timeout = watch(() => signal?.aborted === true || performance.now() >= due);
  const refused = new Promise<never>((_, reject) => {
    redis.on("error", (error: NodeJS.ErrnoException) => {
      if (isRefusal(error)) reject(error);
      cause = error.message || error.code || cause;
    });
  });
  try {
    if (await Promise.race([refused, checkVersion(redis, server).then(() => true), timeout.reached])) return redis;
    redis.disconnect();
    if (signal?.aborted) return undefined;
    const scheme = server.options.tls
      ? "takes TLS, with a certificate that is trusted here"
      : "does not need rediss://";
    throw new StodecError(
      `Redis at ${server.name} cannot be reached (${cause}). Check that it is running there, and that it ${scheme}.`,
    );
  } catch (error) {
    redis.disconnect();
    throw redisFault(server, error);
  } finally {
    timeout.end();
  }
}

/** Says once when the server goes away, and once when it is back. */
export function reportOutages(redis: Redis, { name }: Server, notify: (text: string) => void): void {
  let isAway = false;
  redis.on("reconnecting", () => {
    if (!isAway) notify(`The connection to Redis at ${name} was lost. Waiting for it to come back.`);
    isAway = true;
  });
  const greet = () => {
    if (isAway) notify(`Redis at ${name} is back.`);
    isAway = false;
  };
  // A server that takes connections may still be loading its data.
  redis.on("ready", () => isAway && redis.ping().then(greet, () => {}));
}
