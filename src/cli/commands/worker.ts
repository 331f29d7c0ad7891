import { StodecError } from "../../model/errors.js";
import { backendOptions, REDIS_VARIABLE } from "../backend.js";
import type { Command } from "../command.js";

export const workerCommand: Command = {
  name: "worker",
  summary: "Take replications and evaluation batches from a Redis server, until interrupted",
  flags: {
    Working: {
      redis: { meaning: `The URL of the Redis server [default: $${REDIS_VARIABLE}]` },
      threads: { meaning: "Tasks to do at a time; one for each core unless given" },
    },
  },
  examples: [["--redis redis://head-node:6379", "Work for the runs that name the same server"]],

  async run(args, session) {
    const { threads } = args.settings(["threads"]);
    const { redis, onNotice } = backendOptions(args, session);
    if (!redis) throw new StodecError(`--redis is missing. Give the Redis server's URL there or in ${REDIS_VARIABLE}.`);
    const { worker } = await import("../../run/queue/serve.js");
    const result = await worker({ redis, threads, onNotice, signal: session.startWork().signal });
    session.print({ warnings: undefined, ...result }, () => `Tasks finished: ${result.tasks}\n`);
    return undefined;
  },
};
