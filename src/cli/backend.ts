// The flags that say where a long run's work is done and kept.
import type { BackendOptions } from "../job/options.js";
import type { Arguments, Flags } from "./command.js";
import type { Session } from "./session.js";

/** Unlike a flag, it keeps a password out of the list of processes. */
export const REDIS_VARIABLE = "STODEC_REDIS_URL";

export const BACKEND_FLAGS: Flags = {
  checkpoint: { meaning: "Keep finished work in this folder; the same command resumes from it" },
  redis: { meaning: `Send the work to workers through the Redis server at this URL [default: $${REDIS_VARIABLE}]` },
};

export function backendOptions(args: Arguments, session: Session): BackendOptions {
  return {
    checkpoint: args.text("checkpoint"),
    redis: args.text("redis") ?? (process.env[REDIS_VARIABLE] || undefined),
    onNotice: (text) => session.tell(text),
  };
}

/** For a message that quotes a word of the command line, which may be a URL in the wrong place. */
export const withoutPasswords = (text: string): string => text.replace(/(rediss?:\/*)\S*@/gi, "$1***@");
