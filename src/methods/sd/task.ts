// One replication of SD, as a task.
import type { Tolerance } from "../../job/options.js";
import type { Draw } from "../../job/tasks.js";
import type { ReplicationTask, Start } from "../sample/task.js";
export interface SdTask extends ReplicationTask {
  readonly kind: "sd";
  readonly draw: Draw;
  readonly tolerance: Tolerance;
  readonly start: Start;
}

/** The stopping rule's relative gap, and its scan window, which is also the size of a Latin hypercube block. */
export const STOPPING_RULES: Record<Tolerance, { readonly epsilon: number; readonly window: number }> = {
  loose: { epsilon: 1e-2, window: 64 },
  nominal: { epsilon: 1e-3, window: 256 },
  tight: { epsilon: 1e-5, window: 512 },
};
