import { STUDY_EVAL_ERROR, STUDY_SETTINGS } from "../../leo/options.js";
import { SETTINGS } from "../../methods/settings.js";
import { StodecError } from "../../model/errors.js";
import { BACKEND_FLAGS, backendOptions } from "../backend.js";
import { type Command, REPORT, settingFlags } from "../command.js";
import { prepareOutputs } from "../outputs.js";
import { jsonText } from "../session.js";

export const studyCommand: Command = {
  name: "study",
  operand: { name: "file", meaning: "A study file (JSON), which names the data table, the program and the responses" },
  summary: "Go from a data table to a validated decision (Learning Enabled Optimization)",
  flags: {
    Solving: {
      ...settingFlags(STUDY_SETTINGS),
      evalError: { meaning: `${SETTINGS.evalError.meaning} [default: ${STUDY_EVAL_ERROR}]` },
    },
    Deciding: { context: { meaning: "Rows of context (CSV), each of which gets the recommended decision" } },
    "Long runs": BACKEND_FLAGS,
    Output: {
      output: { meaning: "Save the result (FILE.json), or the decisions for --context (FILE.csv)" },
      backtest: { meaning: "Save every candidate's decision and objective for each held-out row (FILE.csv)" },
      report: REPORT,
      export: { meaning: "Write each candidate's model as SMPS, in a folder of its own within this one" },
    },
  },
  examples: [
    ["leo-examples/wyndor/study.json", "Get a recommendation"],
    ["leo-examples/inventory/study.json --report kiosk.html --export models", "Keep a page and the models"],
    ["leo-examples/bakery/study.json --context leo-examples/bakery/tomorrow.csv", "Decide for tomorrow"],
  ],

  async run(args, session) {
    const context = args.text("context");
    const options = { ...args.settings(STUDY_SETTINGS), export: args.text("export"), context };
    const path = args.text("file");
    if (!path) throw new StodecError("Name a study file, such as leo-examples/wyndor/study.json.");
    if (context === undefined && /\.csv$/i.test(args.text("output") ?? ""))
      throw new StodecError("--output FILE.csv saves the decisions for --context. Add that option, or save FILE.json.");
    const [{ readStudy }, { studyWithBacktest }, { leoText }, { backtestCsv, decisionsCsv }] = await Promise.all([
      import("../../leo/table/load.js"),
      import("../../api/study.js"),
      import("../../report/leo/summary.js"),
      import("../../report/leo/csv.js"),
    ]);
    const { data, core, time } = await readStudy(path);
    type Studied = Awaited<ReturnType<typeof studyWithBacktest>>;
    const save = await prepareOutputs<Studied>(args, [path, data, core, time, ...(context ? [context] : [])], {
      output: { ".json": ({ result }) => jsonText(result), ".csv": ({ result }) => decisionsCsv(result) },
      backtest: { ".csv": ({ backtest }) => backtestCsv(backtest) },
      report: {
        ".html": async ({ result }) => (await import("../../report/leo/page.js")).leoPage(`Study of ${path}`, result),
      },
    });
    const studied = await studyWithBacktest(path, {
      ...options,
      ...backendOptions(args, session),
      ...session.startWork(),
    });
    return session.conclude(studied.result, leoText, () => save(studied));
  },
};
