// Reads what a study or a validation names: the study file, the program and the table.

import { type HeldTable, readHeld } from "../../formats/scenario-table/held.js";
import { readModel } from "../../formats/smps/read.js";
import { disk, readText } from "../../formats/text/index.js";
import { StodecError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import { relaxed } from "../../model/rewriting/relax.js";
import type { TableOptions } from "../options.js";
import { checkStudy, isPolicy, parseStudy, type Study, type StudyFile } from "../schema.js";
import { type NewRows, ownRow, readNewRows } from "./new-rows.js";
import { type Records, readRecords } from "./records.js";
import { bindResponses, type Response } from "./responses.js";

export interface StudyInput extends Records {
  readonly study: Study;
  readonly program: Model;
  readonly responses: readonly Response[];
  readonly newRows: NewRows;
}

const LARGEST_STUDY = 2 ** 20;

/** With its paths made relative to the working folder. */
export async function readStudy(source: string | StudyFile): Promise<Study> {
  if (typeof source !== "string") return checkStudy(source);
  const study = parseStudy(await readText(source, { limit: LARGEST_STUDY }), source);
  const beside = (path: string) =>
    disk.paths.isAbsolute(path) ? path : disk.paths.join(disk.paths.dirname(source), path);
  return { ...study, data: beside(study.data), core: beside(study.core), time: beside(study.time) };
}

/** `context` is a file of rows to decide for. */
export async function loadStudy(study: Study, relax: boolean, context?: string): Promise<StudyInput> {
  const rowConstants = new Map<string, number>();
  const read = await readModel({ core: study.core, time: study.time, rowConstants }, false);
  const program = relax ? relaxed(read) : read;
  const responses = bindResponses(study, program, rowConstants);
  if (context !== undefined && !isPolicy(study)) {
    throw new StodecError(
      "this study has no context, so one decision serves every row. Leave out --context, or add a predictor that is not decided.",
    );
  }
  const records = readRecords(await readText(study.data), study);
  const newRows =
    context === undefined ? ownRow(study, records) : readNewRows(await readText(context), context, study, records);
  return { study, program, responses, ...records, newRows };
}

/** A table with a column for each of the model's random entries. */
export async function loadOutcomes(model: Model, file: string, options: TableOptions): Promise<HeldTable> {
  if (model.stages.length > 2) {
    throw new StodecError(
      `--data needs a model of two stages, since a row does not say what is decided between ${model.stages.length}. Leave it out to rank the decisions on the model's own tree.`,
    );
  }
  const table = await readHeld(model, file, options);
  if (table.count < 2)
    throw new StodecError("too few rows: the table has 1, and an interval needs at least 2. Add rows.", { file });
  return table;
}
