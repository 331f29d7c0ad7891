// Reads what a study or a validation names: the study file, the program and the table.
import { readModel } from "../../formats/smps/read.js";
import { headingOf } from "../../formats/tables/headings.js";
import { asFlag, type DataTable, readTable } from "../../formats/tables/table.js";
import { disk, readText } from "../../formats/text/index.js";
import { located, StodecError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { relaxed } from "../../model/rewriting/relax.js";
import { firstFew, quoted } from "../../model/words.js";
import type { TableOptions } from "../options.js";
import { checkStudy, parseStudy, type Study, type StudyFile } from "../schema.js";
import type { StudyInput } from "../study.js";
import { bindResponses } from "./responses.js";

const LARGEST_STUDY = 2 ** 20;

/** With its paths made relative to the working folder. */
export async function readStudy(source: string | StudyFile): Promise<Study> {
  if (typeof source !== "string") return checkStudy(source);
  const study = parseStudy(await readText(source, { limit: LARGEST_STUDY }), source);
  const beside = (path: string) =>
    disk.paths.isAbsolute(path) ? path : disk.paths.join(disk.paths.dirname(source), path);
  return { ...study, data: beside(study.data), core: beside(study.core), time: beside(study.time) };
}

export async function loadStudy(study: Study, relax: boolean): Promise<StudyInput> {
  const read = await readModel({ core: study.core, time: study.time }, false);
  const program = relax ? relaxed(read) : read;
  const responses = bindResponses(study, program);
  const table = readTable(await readText(study.data), {
    file: study.data,
    columns: [...new Set(study.responses.flatMap(({ column, predictors }) => [column, ...predictors]))],
    missing: study.missing,
    decimal: study.decimal,
    spell: (option, value) => `"${option}": "${value}"`,
  });
  return { study, program, responses, table };
}

/** A table with a column for each of the model's random entries. */
export async function loadOutcomes(model: Model, file: string, { missing, decimal }: TableOptions): Promise<DataTable> {
  if (model.stages.length > 2) {
    throw new StodecError(
      `--data needs a model of two stages, since a row does not say what is decided between ${model.stages.length}. Leave it out to rank the decisions on the model's own tree.`,
    );
  }
  if (model.random.length === 0)
    throw new StodecError("nothing in the model is random, so a table has nothing to give. Leave out --data.");
  const columns = model.random.map((entry) => headingOf(model, entry));
  const table = readTable(await readText(file), {
    file,
    columns,
    missing,
    decimal,
    spell: asFlag,
  });
  if (table.count < 2)
    throw new StodecError("too few rows: the table has 1, and an interval needs at least 2. Add rows.", { file });
  const { unused } = table;
  if (unused.length === 0) return table;
  const warning = `columns that name no random entry of the model are not used: ${firstFew(unused.map(quoted), ", …")}.`;
  return { ...table, warnings: [...table.warnings, located(warning, { file })] };
}
