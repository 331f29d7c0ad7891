import type { Solution } from "../../engines/highs/run.js";
import { step } from "../../job/steps.js";
import { signOf } from "../../model/model.js";
import { meanProgram } from "../../model/scenarios.js";
/** The mean-value problem in HiGHS, with the objective and bound of the minimisation. */
export const meanValueStep = step(
  "meanValue",
  async (context, optimality: number) => {
    const { model } = context;
    const { solveProgram } = await import("../../engines/highs/program.js");
    const valueFrom = ({ status, values, objective, bound }: Solution) => ({
      status,
      values,
      objective: signOf(model) * objective,
      bound: signOf(model) * bound,
    });
    const onIncumbent = (solution: Solution) => context.offer({ status: "stopped", value: valueFrom(solution) });
    const limits = { optimality, seconds: context.secondsLeft(), onIncumbent };
    return valueFrom(await solveProgram(meanProgram(model), limits));
  },
  { isCutShort: ({ status }) => status === "limit" },
);

/** Whether there is evidence that the mean-value problem is infeasible or unbounded. */
export const meanValueFault = step("meanValueFault", async ({ model }, verdict: "infeasible" | "unbounded") => {
  const { diagnose } = await import("../../evaluation/feasibility/diagnose.js");
  return diagnose({ ...model, ...meanProgram(model), random: [], sources: [] }, verdict);
});
