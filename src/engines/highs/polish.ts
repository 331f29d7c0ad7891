// HiGHS lets a bound be broken by 1e-7, and a penalised column that far below 0 earns real money. So an optimum that
// breaks anything is solved on from its basis, at the finest tolerance that HiGHS has.
import type { Highs, Model as HighsModel } from "highs";
import { run, settle, type Verdict } from "./run.js";

const OPTION = "primal_feasibility_tolerance";
const FINEST = 1e-10;

/** As `settle`, for a model without integers. Where the finer solve fails, the usual tolerance stands. */
export function settleFinely(highs: Highs, model: HighsModel, deadline: number): Verdict {
  const verdict = settle(highs, model, deadline);
  if (verdict !== "optimal" || !(Number(model.raw.getInfoValue("max_primal_infeasibility").value) > FINEST)) {
    return verdict;
  }
  const usual = model.options.get(OPTION);
  model.options.set(OPTION, FINEST);
  const finer = run(highs, model, deadline);
  model.options.set(OPTION, usual);
  return finer === "optimal" ? finer : settle(highs, model, deadline);
}
