import { EVALUATE_OPTIONS } from "../../methods/settings.js";
import { BACKEND_FLAGS, backendOptions } from "../backend.js";
import { type Command, MODEL_FLAGS, MODEL_OPERAND, settingFlags } from "../command.js";
import { loadDecision, loadModel } from "../inputs.js";
import { prepareOutputs } from "../outputs.js";
import { RESULT_FLAGS, resultWriters } from "../result-files.js";

export const evaluateCommand: Command = {
  name: "evaluate",
  operand: MODEL_OPERAND,
  summary: "Find the expected objective of a given decision",
  flags: {
    Evaluating: {
      decision: {
        meaning: "A result of solve, a JSON object of values by column, or name,value lines",
        required: true,
      },
      ...settingFlags(EVALUATE_OPTIONS),
      samples: { meaning: "The same as --eval-samples" },
    },
    "Long runs": BACKEND_FLAGS,
    Model: MODEL_FLAGS,
    Output: RESULT_FLAGS,
  },
  examples: [
    ["smps-examples/newsvendor --decision plan.json", "Price a saved decision"],
    ["smps-examples/farmer --decision plan.csv --recourse harvest.csv", "See what happens in each scenario"],
  ],

  async run(args, session) {
    const options = args.settings(EVALUATE_OPTIONS);
    const path = args.text("decision") as string;
    const { model, files } = await loadModel(args);
    const decision = await loadDecision(path, model, args.isOn("relax"));
    const [{ evaluate }, { resultText }] = await Promise.all([
      import("../../api/solve.js"),
      import("../../report/summary.js"),
    ]);
    const save = await prepareOutputs(args, [...files, path], resultWriters(model, session));
    const result = await evaluate(model, decision, {
      ...options,
      ...backendOptions(args, session),
      ...session.startWork(),
    });
    return session.conclude(result, resultText, save);
  },
};
