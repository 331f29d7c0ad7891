import { type Command, JSON_OUTPUT, MODEL_FLAGS, MODEL_OPERAND, settingFlags } from "../command.js";
import { loadModel } from "../inputs.js";
import { AS_JSON, prepareOutputs } from "../outputs.js";

export const inspectCommand: Command = {
  name: "inspect",
  operand: MODEL_OPERAND,
  summary: "Show how a model was read, the methods that take it, and likely mistakes",
  flags: { Model: { ...MODEL_FLAGS, ...settingFlags(["relax"]) }, Output: { output: JSON_OUTPUT } },
  examples: [["smps-examples/network", "See how a model was understood"]],

  async run(args, session) {
    const { model, files } = await loadModel(args);
    const save = await prepareOutputs(args, files, { output: AS_JSON });
    const [{ inspect }, { inspectionText }] = await Promise.all([
      import("../../api/inspect.js"),
      import("../../report/inspection.js"),
    ]);
    const inspection = inspect(model, args.settings(["relax"]));
    return session.conclude(inspection, inspectionText, save);
  },
};
