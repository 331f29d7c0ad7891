import type { SolveResult } from "../../methods/result.js";
import { resolveSettings, SOLVE_OPTIONS } from "../../methods/settings.js";
import { BACKEND_FLAGS, backendOptions } from "../backend.js";
import { type Command, MODEL_FLAGS, MODEL_OPERAND, settingFlags } from "../command.js";
import { loadModel } from "../inputs.js";
import { prepareOutputs } from "../outputs.js";
import { RESULT_FLAGS, resultWriters, solutionWriter } from "../result-files.js";

const SOLUTION = { meaning: "With a whole problem, write every value and dual to FILE.sol, in HiGHS's format" };

export const solveCommand: Command = {
  name: "solve",
  operand: MODEL_OPERAND,
  summary: "Find a decision, its expected objective, and its distance from optimal",
  flags: {
    Solving: settingFlags(SOLVE_OPTIONS),
    "Long runs": BACKEND_FLAGS,
    Model: MODEL_FLAGS,
    Output: {
      ...RESULT_FLAGS,
      solution: SOLUTION,
      policy: { meaning: "Solve with sddp, and save its policy as FILE.json for simulate" },
    },
  },
  examples: [
    ["smps-examples/farmer", "Solve with the method that suits the model"],
    ["smps-examples/network --gap 1% --time-limit 60", "Go on until within 1% of optimal, for at most a minute"],
    ["smps-examples/newsvendor --output plan.json --report plan.html", "Save the result and a page"],
  ],

  async run(args, session) {
    const options = args.settings(SOLVE_OPTIONS);
    // Options that contradict each other are refused before a large model is read.
    resolveSettings(options);
    const { model, files } = await loadModel(args);
    if (args.text("solution") !== undefined) (await import("../../api/whole.js")).wholeFor(model);
    const solution = { ".sol": solutionWriter(model, session, options.threads) };
    const [{ NO_POLICY, solveKeeping }, { resultText }] = await Promise.all([
      import("../../api/solve.js"),
      import("../../report/summary.js"),
    ]);
    let text: string | undefined;
    const keep = (found: string) => {
      text = found;
    };
    const policy = { ".json": () => text ?? void session.warn([NO_POLICY]) };
    const save = await prepareOutputs<SolveResult>(args, files, { policy, ...resultWriters(model, session), solution });
    const all = { ...options, ...backendOptions(args, session), ...session.startWork() };
    const result = await solveKeeping(model, all, args.text("policy") === undefined ? undefined : keep);
    return session.conclude(result, resultText, save);
  },
};
