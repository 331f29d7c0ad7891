// One deterministic model, and a table with a row of data for each scenario.
import { assemble } from "../../model/building/assemble.js";
import { type Draft, sourceTable } from "../../model/building/draft.js";
import { addScenarios } from "../../model/building/scenario-set.js";
import { StodecError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { didYouMean } from "../../model/names/suggest.js";
import { firstFew, quoted } from "../../model/words.js";
import { noteFiles } from "../common/input-files.js";
import { columnsMatching } from "../common/patterns.js";
import type { Core } from "../common/program-file.js";
import type { ReaderOptions } from "../reader.js";
import { PROGRAM } from "../scenario-folder/files.js";
import { costAsConstant } from "../smps/pysp.js";
import { readCore, settleInfinities } from "../smps/read.js";
import { valueOfCell } from "../tables/headings.js";
import { asFlag, readTable } from "../tables/table.js";
import { disk, readText } from "../text/index.js";
import { warnOfDoubts } from "./doubts.js";
import { layoutOf } from "./header.js";
import { probabilitiesOf, realSummaries } from "./probabilities.js";

const USAGE = "MODEL.lp --first-stage NAME... --scenarios TABLE.csv";

export async function read(path: string, options: ReaderOptions): Promise<Model> {
  const { scenarios: file } = options;
  if (file === undefined || !PROGRAM.test(path))
    throw new StodecError(`this is a table, and no model. Name both, as in ${USAGE}.`, { file: path });
  if (PROGRAM.test(file))
    throw new StodecError(
      "--scenarios takes a table (CSV). Put a model for each scenario in a folder, and name that.",
      {
        file,
      },
    );
  const core = await readCore(path);
  const { draft } = core;
  draft.sense = options.sense ?? draft.sense;
  stageColumns(draft, path, options.firstStage);
  addTable(core, await readScenarios(file), file, options);
  settleInfinities(draft);
  const model = costAsConstant(assemble(draft));
  noteFiles(model, [path, file]);
  return model;
}

async function readScenarios(file: string): Promise<string> {
  const kind = await disk.kindOfPath(file);
  if (kind === "folder") {
    const message =
      "--scenarios takes a table (CSV). Name a folder with a model for each scenario in place of the model.";
    throw new StodecError(message, { file });
  }
  if (kind !== "missing") return readText(file);
  const beside = await disk.listFolder(disk.paths.dirname(file)).catch(() => []);
  throw new StodecError(
    `there is no such file.${didYouMean(disk.paths.basename(file), beside) || " Check the path."}`,
    {
      file,
    },
  );
}

function stageColumns(draft: Draft, file: string, patterns?: readonly string[]): void {
  const names = draft.columns.map(({ name }) => name);
  if (!patterns) {
    const cause = "--scenarios needs --first-stage, to say which columns are decided before the scenario is known";
    const example = `Add names or patterns, as in --first-stage "${/^\p{L}*/u.exec(names[0] ?? "")?.[0] || "order"}*"`;
    throw new StodecError(`${cause}. ${example}. The columns are ${firstFew(names.map(quoted))}.`, { file });
  }
  const first = columnsMatching(patterns, names, file);
  if (first.length === names.length) {
    const cause = "--first-stage matches every column, so nothing is left to decide once the scenario is known";
    throw new StodecError(`${cause}. Leave out the columns that respond to it, such as sales or shortages.`, { file });
  }
  draft.stages = [{ name: "STAGE1" }, { name: "STAGE2" }];
  for (const column of draft.columns) column.stage = 1;
  for (const j of first) draft.columns[j].stage = 0;
}

function addTable(core: Core, text: string, file: string, { missing, decimal }: ReaderOptions): void {
  const { draft } = core;
  const { header, entries, probability } = layoutOf(text, file, draft);
  const origin = { file, line: header.line };
  const table = readTable(text, {
    file,
    header,
    columns: [...entries.map(({ heading }) => heading), ...(probability === undefined ? [] : [probability])],
    percentages: probability,
    missing,
    decimal,
    spell: asFlag,
    review: (found, columns) => realSummaries(found, columns[0].length, columns[entries.length]),
  });
  for (const warning of table.warnings) draft.warnings.add(warning, warning);
  const probabilities = probabilitiesOf(table, probability, origin);

  for (const { place } of entries) draft.random.push(core.entryAt(place, origin));
  const values = sourceTable(table.count, entries.length, "the table", { file });
  let varies = false;
  for (const [e, { heading, place }] of entries.entries()) {
    const cells = table.column(heading).values;
    warnOfDoubts(core, place, heading, cells, origin);
    varies ||= cells.some((cell) => cell !== cells[0]);
    for (let s = 0; s < cells.length; s++) values[s * entries.length + e] = valueOfCell(draft.random[e], cells[s]);
  }
  if (!varies)
    draft.warnings.add("one scenario", "no two rows differ, so nothing is random. Add a row for each scenario.", {
      file,
    });
  const scenarios = probabilities.map((probability, s) => ({
    name: `row ${table.rows[s]}`,
    origin: { file, line: table.lines[s] },
    probability,
  }));
  addScenarios(draft, { file, scenarios, values });
}
