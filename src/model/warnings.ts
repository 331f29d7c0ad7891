import { located } from "./errors.js";
import type { Origin } from "./model.js";

export const SHOWN_PER_TOPIC = 3;

/** Collects warnings. Past the first few on one topic, it only counts them. */
export class Warnings {
  private readonly topics = new Map<string, { shown: string[]; more: number }>();

  add(topic: string, message: string, origin?: Origin): void {
    const seen = this.topics.get(topic) ?? { shown: [], more: 0 };
    this.topics.set(topic, seen);
    if (seen.shown.length < SHOWN_PER_TOPIC)
      seen.shown.push(located(message, origin && { ...origin, text: undefined }));
    else seen.more++;
  }

  list(): string[] {
    return [...this.topics].flatMap(([topic, { shown, more }]) =>
      more > 0 ? [...shown, `${more} more of the same kind (${topic}).`] : shown,
    );
  }
}
