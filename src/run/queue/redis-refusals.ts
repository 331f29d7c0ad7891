// What a Redis server's refusals mean, and what the user can do about them.
import type { RedisOptions } from "ioredis";
import { StodecError } from "../../model/errors.js";

export interface Server {
  /** Host and port, for messages. */
  readonly name: string;
  readonly options: RedisOptions;
}

/** A refusal from inside a script carries its code further on, or only its words. */
const KINDS = [
  { says: /NOAUTH|WRONGPASS/, isLasting: true, remedy: "Check the user and password in the URL." },
  {
    says: /NOPERM|user executing the script|ACL failure/,
    isLasting: true,
    remedy: "Give the user the ACL rules ~stodec:* +@all -@dangerous.",
  },
  { says: /unknown (redis )?command/i, isLasting: true, remedy: "Use a server that has this command." },
  { says: /MISCONF/, isLasting: false, remedy: "Free the server's disk, or turn its persistence off." },
  { says: /\bOOM\b/, isLasting: false, remedy: "Raise the server's maxmemory." },
  { says: /READONLY/, isLasting: false, remedy: "Give the URL of the primary server, not of a replica." },
];

export const isRefusal = (error: unknown): error is Error => error instanceof Error && error.name === "ReplyError";

const kindOf = ({ message }: Error) => KINDS.find(({ says }) => says.test(message));

/** Whether it is about who asks, and not about a state of the server that may pass. */
export const isLasting = (refusal: Error): boolean => kindOf(refusal)?.isLasting === true;

export function refusalText({ name, options }: Server, refusal: Error): string {
  const words = refusal.message.replace(/,? script: [0-9a-f]{40}.*/s, "").replace(/\.$/, "");
  const said = options.password ? words.replaceAll(options.password, "***") : words;
  return `Redis at ${name} refused: ${said}. ${kindOf(refusal)?.remedy ?? "Check the URL and the server's settings."}`;
}

/** The server's own refusal, such as a wrong password or a full memory, is the user's to put right. */
export const redisFault = (server: Server, error: unknown): unknown =>
  isRefusal(error) ? new StodecError(refusalText(server, error)) : error;
