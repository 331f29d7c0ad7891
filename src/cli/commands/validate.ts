import { basename } from "node:path";
import { resolveValidation, VALIDATE_SETTINGS, VALIDATION_SAMPLES, type ValidateOptions } from "../../leo/options.js";
import type { Proposal, ValidateResult } from "../../leo/result.js";
import { StodecError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { type Command, JSON_OUTPUT, MODEL_FLAGS, MODEL_OPERAND, REPORT, settingFlags } from "../command.js";
import { loadDecision, loadModel, tableOptionsOf } from "../inputs.js";
import { AS_JSON, prepareOutputs } from "../outputs.js";

/** A saved result of `solve` is kept whole, since its optimality is judged from more than its decision. */
async function loadProposal(path: string, model: Model, relax: boolean): Promise<Proposal> {
  const { disk, readText } = await import("../../formats/text/index.js");
  const decision = await loadDecision(path, model, relax);
  // A pipe cannot be read twice.
  const text = (await disk.kindOfPath(path)) === "file" ? await readText(path) : "";
  return /^\s*\{[\s\S]*"compromise"\s*:\s*\{/.test(text) ? { ...JSON.parse(text), decision } : decision;
}

/** Each file's own name, or all the paths where two files have the same one. */
function namesOf(paths: readonly string[]): string[] {
  const repeated = paths.find((path, at) => paths.indexOf(path) < at);
  if (repeated) throw new StodecError(`--decision names ${repeated} twice. Keep one.`);
  const names = paths.map((path) => basename(path));
  return new Set(names).size === names.length ? names : [...paths];
}

export const validateCommand: Command = {
  name: "validate",
  operand: MODEL_OPERAND,
  summary: "Validate and rank decisions, on held-out data or on common outcomes",
  flags: {
    Validating: {
      decision: {
        meaning: "One or more files, each a result of solve, a JSON object or name,value lines",
        takes: "list",
        required: true,
      },
      data: { meaning: "Held-out outcomes (CSV), with a column ROW or COLUMN:ROW for each random entry" },
      ...settingFlags(VALIDATE_SETTINGS),
      samples: { meaning: `Outcomes to draw from the model [default: ${VALIDATION_SAMPLES}]` },
    },
    Model: MODEL_FLAGS,
    Output: { output: JSON_OUTPUT, report: REPORT },
  },
  examples: [
    ["smps-examples/newsvendor --decision plan.json mean.json", "Rank two decisions on the same outcomes"],
    ["smps-examples/newsvendor --decision plan.json --data sales.csv", "Test the model against what happened"],
  ],

  async run(args, session) {
    const data = args.text("data");
    const table: ValidateOptions =
      data === undefined && args.text("scenarios") ? {} : { data, ...tableOptionsOf(args) };
    const options = { ...args.settings(VALIDATE_SETTINGS), ...table };
    const { relax } = resolveValidation(options);
    const paths = args.list("decision");
    const names = namesOf(paths);
    const { model, files } = await loadModel(args);
    const proposals: [string, Proposal][] = [];
    for (const [at, path] of paths.entries()) proposals.push([names[at], await loadProposal(path, model, relax)]);
    const report = async (result: ValidateResult) =>
      (await import("../../report/leo/page.js")).leoPage(`Decisions for ${model.name || "the model"}`, result);
    const inputs = [...files, ...paths, ...(table.data ? [table.data] : [])];
    const save = await prepareOutputs(args, inputs, { output: AS_JSON, report: { ".html": report } });
    const [{ validate }, { leoText }] = await Promise.all([
      import("../../api/validate.js"),
      import("../../report/leo/summary.js"),
    ]);
    const result = await validate(model, Object.fromEntries(proposals), { ...options, ...session.startWork() });
    return session.conclude(result, leoText, save);
  },
};
