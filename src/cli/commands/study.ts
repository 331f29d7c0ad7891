import { STUDY_EVAL_ERROR, STUDY_SETTINGS } from "../../leo/options.js";
import type { StudyResult } from "../../leo/result.js";
import { SETTINGS } from "../../methods/settings.js";
import { StodecError } from "../../model/errors.js";
import { BACKEND_FLAGS, backendOptions } from "../backend.js";
import { type Command, JSON_OUTPUT, REPORT, settingFlags } from "../command.js";
import { AS_JSON, prepareOutputs } from "../outputs.js";

export const studyCommand: Command = {
  name: "study",
  operand: { name: "file", meaning: "A study file (JSON), which names the data table, the program and the responses" },
  summary: "Go from a data table to a validated decision (Learning Enabled Optimization)",
  flags: {
    Solving: {
      ...settingFlags(STUDY_SETTINGS),
      evalError: { meaning: `${SETTINGS.evalError.meaning} [default: ${STUDY_EVAL_ERROR}]` },
    },
    "Long runs": BACKEND_FLAGS,
    Output: {
      output: JSON_OUTPUT,
      report: REPORT,
      export: { meaning: "Write each candidate's model as SMPS, in a folder of its own within this one" },
    },
  },
  examples: [
    ["leo-examples/wyndor/study.json", "Get a recommendation"],
    ["leo-examples/inventory/study.json --report kiosk.html --export models", "Keep a page and the five models"],
  ],

  async run(args, session) {
    const options = { ...args.settings(STUDY_SETTINGS), export: args.text("export") };
    const path = args.text("file");
    if (!path) throw new StodecError("Name a study file, such as leo-examples/wyndor/study.json.");
    const [{ readStudy }, { study }, { leoText }] = await Promise.all([
      import("../../leo/table/load.js"),
      import("../../api/study.js"),
      import("../../report/leo/summary.js"),
    ]);
    const { data, core, time } = await readStudy(path);
    const report = async (result: StudyResult) =>
      (await import("../../report/leo/page.js")).leoPage(`Study of ${path}`, result);
    const save = await prepareOutputs(args, [path, data, core, time], { output: AS_JSON, report: { ".html": report } });
    const result = await study(path, { ...options, ...backendOptions(args, session), ...session.startWork() });
    return session.conclude(result, leoText, save);
  },
};
