import type { CompareResult } from "../../analysis/compare.js";
import {
  COMPARE_OPTIONS,
  DEFAULT_COMMON_OUTCOMES,
  DEFAULT_SIZES,
  resolveComparison,
} from "../../analysis/compare-settings.js";
import { BACKEND_FLAGS, backendOptions } from "../backend.js";
import { type Command, JSON_OUTPUT, MODEL_FLAGS, MODEL_OPERAND, REPORT, settingFlags } from "../command.js";
import { loadModel } from "../inputs.js";
import { AS_JSON, prepareOutputs } from "../outputs.js";

export const compareCommand: Command = {
  name: "compare",
  operand: MODEL_OPERAND,
  summary: "Race SD against SAA, and price their decisions on the same outcomes",
  flags: {
    Comparing: {
      ...settingFlags(COMPARE_OPTIONS),
      samples: { meaning: `Sample sizes for saa, with commas between them [default: ${DEFAULT_SIZES.join(",")}]` },
      evalSamples: { meaning: `Outcomes on which all decisions are priced [default: ${DEFAULT_COMMON_OUTCOMES}]` },
    },
    "Long runs": BACKEND_FLAGS,
    Model: MODEL_FLAGS,
    Output: { output: JSON_OUTPUT, report: REPORT },
  },
  examples: [
    ["smps-examples/network", "Compare at the usual sample sizes"],
    ["smps-examples/network --samples 20,100,500 --report race.html", "Plot quality against time"],
  ],

  async run(args, session) {
    const single = args.settings(COMPARE_OPTIONS.filter((name) => name !== "samples"));
    const options = { ...single, samples: args.text("samples") };
    resolveComparison(options);
    const { model, files } = await loadModel(args);
    const report = async (result: CompareResult) =>
      (await import("../../report/pages/compare-page.js")).comparisonPage(model.name, result);
    const save = await prepareOutputs(args, files, { output: AS_JSON, report: { ".html": report } });
    const [{ compare }, { comparisonText }] = await Promise.all([
      import("../../api/compare.js"),
      import("../../report/comparison.js"),
    ]);
    const result = await compare(model, { ...options, ...backendOptions(args, session), ...session.startWork() });
    return session.conclude(result, comparisonText, save);
  },
};
