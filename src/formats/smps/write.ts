// A model as the text of its files, in the layout that PySP writes.
import type { Model, Program } from "../../model/model.js";
import type { Warnings } from "../../model/warnings.js";
import { dataLine, headerLine, Names, plainNames } from "../common/write-names.js";
import { coreLines } from "../mps/write.js";
import { constantAsCost } from "./pysp.js";
import { StochWriter } from "./write-stoch.js";

/** CLP overruns its buffer at 160 bytes. */
const isTooLong = (name: string) => name.length > 40 && new TextEncoder().encode(name).length > 155;
/** An explicit time file would take a period of such a name for a section. */
const SECTION_WORD = /^(ROWS|COLUMNS|COLS|ENDD?ATA)$/i;

export interface SmpsText {
  core: Iterable<string>;
  time: Iterable<string>;
  stoch: Iterable<string>;
  /** Empty when no column has another name. */
  symbols: string[];
}

export function smpsText(given: Model, warnings: Warnings, alwaysBlocks = false): SmpsText {
  const model = constantAsCost(given);
  const names = new Names(model, warnings);
  const periods = plainNames(
    model.stages.map(({ name }) => name),
    warnings,
    (name) => SECTION_WORD.test(name),
  );
  return {
    core: coreLines(model, names, model.random),
    time: timeLines(model, names, periods),
    stoch: new StochWriter(model, names, periods, alwaysBlocks).lines(),
    symbols: model.columns.flatMap(({ name, label }, j) =>
      label === undefined && name === names.columns[j] ? [] : `${names.columns[j]} ${label ?? name}\n`,
    ),
  };
}

export function mpsText(program: Program, warnings: Warnings): Iterable<string> {
  return coreLines(program, new Names(program, warnings, isTooLong));
}

/** Implicit, unless a later stage has no row to mark its start. */
function* timeLines({ stages, rows, columns }: Model, names: Names, periods: readonly string[]): Generator<string> {
  const firstOf = (items: readonly { stage: number }[]) => {
    const firsts = stages.map(() => -1);
    for (let k = items.length - 1; k >= 0; k--) firsts[items[k].stage] = k;
    return firsts;
  };
  const [firstRows, firstColumns] = [firstOf(rows), firstOf(columns)];
  yield headerLine("TIME", names.problem);
  if (firstRows.lastIndexOf(-1) <= 0) {
    yield headerLine("PERIODS", "IMPLICIT");
    for (const [t, period] of periods.entries()) {
      yield dataLine("", names.columns[firstColumns[t]], t === 0 ? names.objective : names.rows[firstRows[t]], period);
    }
  } else {
    yield headerLine("PERIODS", "EXPLICIT");
    for (const period of periods) yield dataLine("", period);
    yield `ROWS\n${dataLine("", names.objective, periods[0])}`;
    for (const [i, { stage }] of rows.entries()) yield dataLine("", names.rows[i], periods[stage]);
    yield "COLUMNS\n";
    for (const [j, { stage }] of columns.entries()) yield dataLine("", names.columns[j], periods[stage]);
  }
  yield "ENDATA\n";
}
