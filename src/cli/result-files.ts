// What `solve` and `evaluate` can save.

import { setImmediate } from "node:timers/promises";
import type { SolveResult } from "../methods/result.js";
import type { Model } from "../model/model.js";
import type { Result } from "../report/answer.js";
import { type Flags, REPORT } from "./command.js";
import type { Writer, Writers } from "./outputs.js";
import { jsonText, type Session } from "./session.js";

export const RESULT_FLAGS: Flags = {
  output: { meaning: "Save the result as FILE.json, or the decision as FILE.csv" },
  report: REPORT,
  recourse: { meaning: "Write second-stage values and duals to FILE.csv, for each scenario or sampled outcome" },
};

const RECOURSE_FIELDS = ["outcome", "probability", "stage", "kind", "name", "value"] as const;

const TURN_MS = 50;

const hasDecision = ({ decision, objective }: Result) => objective !== null || Object.keys(decision).length > 0;

async function* untilAborted<T>(items: AsyncIterable<T>, signal: AbortSignal): AsyncIterable<T> {
  let resumed = performance.now();
  for await (const item of items) {
    // A signal's handler runs only when the thread is given a turn.
    if (performance.now() - resumed > TURN_MS) resumed = await setImmediate().then(() => performance.now());
    signal.throwIfAborted();
    yield item;
  }
}

export function resultWriters(original: Model, session: Session): Writers<Result> {
  const { signal } = session;
  const modelOf = async ({ settings }: Result) =>
    settings.relax ? (await import("../model/rewriting/relax.js")).relaxed(original) : original;
  const skip = (what: string, why: string) => void session.warn([`${what} was not written: ${why}.`]);

  async function decisionCsv(result: Result) {
    if (!hasDecision(result)) return skip("The file for --output", "there is no decision");
    return (await import("../report/csv.js")).decisionCsv(result.decision);
  }

  const report = async (result: Result) => (await import("../api/report.js")).reportOf(original, result, signal);

  async function recourse(result: Result) {
    if (!hasDecision(result)) return skip("The file for --recourse", "there is no decision");
    if ("method" in result && result.method === "sddp")
      return skip("The file for --recourse", "for a policy, save it with --policy and use simulate --recourse");
    if (signal.aborted) return skip("The file for --recourse", "the run was interrupted");
    const [{ recourseNotes, recourseRows }, { csvChunks }] = await Promise.all([
      import("../analysis/recourse.js"),
      import("../report/csv.js"),
    ]);
    const { seed, sampling, evalSamples } = result.settings;
    const options = { seed, sampling, samples: evalSamples ?? undefined };
    const model = await modelOf(result);
    for (const note of recourseNotes(model, options)) session.tell(note);
    const rows = recourseRows(model, result.decision, options);
    return csvChunks(RECOURSE_FIELDS, untilAborted(rows, signal));
  }

  return {
    output: { ".json": jsonText, ".csv": decisionCsv },
    report: { ".html": report },
    recourse: { ".csv": recourse },
  };
}

export function solutionWriter(model: Model, session: Session, threads?: number): Writer<SolveResult> {
  return async (result) => {
    const { solutionFile } = await import("../api/solution.js");
    const { content, warnings } = await solutionFile(model, result, { signal: session.signal, threads });
    session.warn(warnings);
    return content;
  };
}
