import type { SimulateResult } from "../../methods/sddp/simulate.js";
import { type Command, JSON_OUTPUT, MODEL_FLAGS, MODEL_OPERAND, REPORT, settingFlags } from "../command.js";
import { loadModel, tableOptionsOf } from "../inputs.js";
import { AS_JSON, prepareOutputs } from "../outputs.js";

const SETTINGS = ["samples", "seed", "timeLimit", "threads"] as const;

export const simulateCommand: Command = {
  name: "simulate",
  operand: MODEL_OPERAND,
  summary: "Run a saved policy on fresh paths, or on your own",
  flags: {
    Simulating: {
      policy: { meaning: "The file that solve --policy saved", required: true },
      data: { meaning: "A table (CSV) with a row for each path and a column for each random entry" },
      ...settingFlags(SETTINGS),
      samples: { meaning: "The number of fresh paths; 1000 unless given" },
    },
    Model: MODEL_FLAGS,
    Output: {
      output: JSON_OUTPUT,
      report: REPORT,
      recourse: { meaning: "Write every column's value on every path to FILE.csv" },
    },
  },
  examples: [
    ["smps-examples/reservoir --policy policy.json --report year.html", "See where a policy takes the states"],
  ],

  async run(args, session) {
    const options = args.settings(SETTINGS);
    const [policy, data, recourse] = [args.text("policy") as string, args.text("data"), args.text("recourse")];
    const { model, files } = await loadModel(args);
    const [{ simulate }, { simulationPage, simulationText }] = await Promise.all([
      import("../../api/simulate.js"),
      import("../../report/simulation.js"),
    ]);
    const save = await prepareOutputs<SimulateResult>(args, [...files, policy, ...(data ? [data] : [])], {
      output: AS_JSON,
      report: { ".html": (result) => simulationPage(model.name, result) },
      // Its path is checked here, and `simulate` writes it.
      recourse: { ".csv": () => undefined },
    });
    const result = await simulate(model, {
      ...options,
      ...tableOptionsOf(args),
      policy,
      data,
      recourse,
      ...session.startWork(),
    });
    return session.conclude(result, simulationText, save);
  },
};
