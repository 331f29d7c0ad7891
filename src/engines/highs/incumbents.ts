// Reports the best point and bound of a search over integers while it runs. HiGHS cannot be stopped promptly, so a run
// that must end gives up the thread, and keeps the last report.
import type { Highs, Model as HighsModel } from "highs";
import { type Solution, withoutPoint } from "./run.js";

/** A better bound alone is reported at most this often. */
const PAUSE_MS = 250;

export function watchIncumbents(highs: Highs, model: HighsModel, report: (solution: Solution) => void): void {
  const { mipImprovingSolution, mipInterrupt } = highs.constants.callbackType;
  let best = withoutPoint("limit");
  let due = 0;
  model.raw.setCallback(({ data }) => {
    const values = data.mip_solution ?? best.values;
    const objective = (data.mip_solution && data.objective_function_value) ?? best.objective;
    const bound = Math.min(data.mip_dual_bound ?? -Infinity, values ? objective : Infinity);
    if (!data.mip_solution && (bound === best.bound || performance.now() < due)) return;
    due = performance.now() + PAUSE_MS;
    best = { status: "limit", objective, bound, values, duals: null };
    report(best);
  });
  model.raw.startCallback(mipImprovingSolution);
  model.raw.startCallback(mipInterrupt);
}
