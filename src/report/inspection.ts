// A result of `inspect` for the terminal.
import type { Inspection, RandomPlace, WholeStructure } from "../analysis/inspect.js";
import { firstFew } from "../model/words.js";
import { counted, formatHuge, formatNumber } from "./numbers.js";
import { blocks, type Emphasis, printable, type Table, tableText } from "./table.js";

const PLACES: Record<RandomPlace, string> = {
  rhs: "in the right-hand side",
  technology: "among the first-stage columns' coefficients (T)",
  recourse: "among the later columns' coefficients (W)",
  cost: "in the costs",
  bound: "in the bounds",
  constant: "in the objective's constant",
};
const LABELS_SHOWN = 10;

function scenariosText({ scenarios, log10Scenarios, whole, blocks }: Inspection): string {
  if (whole) return whole.firstStageFrom === "none" ? "no blocks" : counted(blocks, "block");
  if (log10Scenarios === null) return "infinitely many scenarios";
  return scenarios === null ? `${formatHuge(log10Scenarios)} scenarios` : counted(scenarios, "scenario");
}

function stagesTable({ byStage }: Inspection): Table {
  const rows = byStage.map(({ name, rows, columns, integers }) => [
    name,
    ...[rows, columns, integers].map((count) => formatNumber(count)),
  ]);
  return { head: ["Stage", "Rows", "Columns", "Integer"], rows };
}

function contentsTable(inspection: Inspection): Table {
  const { nonzeros, quadraticTerms, randomElements, varyingElements, random, laws, ranges } = inspection;
  const places = Object.entries(random).map(
    ([place, count]) => `${formatNumber(count)} ${PLACES[place as RandomPlace]}`,
  );
  if (randomElements > varyingElements)
    places.push(`${formatNumber(randomElements - varyingElements)} listed but constant`);
  const sources = Object.entries(laws).map(([law, count]) => `${formatNumber(count)} ${law}`);
  const spans = Object.entries(ranges).flatMap(([what, range]) =>
    range ? [`${what} ${formatNumber(range.least, 2)} to ${formatNumber(range.greatest, 2)}`] : [],
  );
  const rows = [
    ["Random entries", places.join(", ") || "none"],
    ["Independent laws", sources.join(", ")],
    ["Independent blocks", inspection.blocks > 1 ? formatNumber(inspection.blocks) : ""],
    ["Nonzeros", formatNumber(nonzeros)],
    ["Quadratic terms", quadraticTerms > 0 ? formatNumber(quadraticTerms) : ""],
    ["Sizes of numbers", spans.join("; ")],
  ];
  return { rows: rows.filter(([, text]) => text !== ""), textColumns: 2 };
}

function structureTable({ firstStageFrom, firstStage, copies, spanningRows }: WholeStructure): Table {
  if (firstStageFrom === "none") return { rows: [["No few columns split this problem, so it is solved whole."]] };
  const rows = [
    [firstStageFrom === "matrix" ? "First stage, as found" : "First stage, as named", firstFew(firstStage)],
    ["Copies of it", copies > 0 ? counted(copies, "column") : ""],
    ["Rows that span blocks", firstFew(spanningRows)],
  ];
  return { rows: rows.filter(([, text]) => text !== ""), textColumns: 2 };
}

function methodsTable({ methods }: Inspection): Table {
  const rows = Object.entries(methods).map(([method, { applies, reasons }]) => [
    method,
    applies ? "yes" : `no: ${reasons.join("; ")}`,
  ]);
  return { head: ["Method", "Applies"], rows, textColumns: 2 };
}

function labelsText(labels: Record<string, string>): string {
  const rows = Object.entries(labels);
  const more = rows.length > LABELS_SHOWN ? `\n  and ${formatNumber(rows.length - LABELS_SHOWN)} more` : "";
  return tableText({ head: ["Column", "Name"], rows: rows.slice(0, LABELS_SHOWN), textColumns: 2 }) + more;
}

export function inspectionParts(inspection: Inspection): { heading: string; tables: Table[] } {
  const { name, sense, stages, whole } = inspection;
  const kind = sense === "min" ? "a minimisation" : "a maximisation";
  return {
    heading: `${printable(name) || "The model"}: ${kind} with ${counted(stages, "stage")} and ${scenariosText(inspection)}`,
    tables: [
      stagesTable(inspection),
      ...(whole ? [structureTable(whole)] : []),
      contentsTable(inspection),
      methodsTable(inspection),
    ],
  };
}

export function inspectionText(inspection: Inspection, strong: Emphasis = String): string {
  const { heading, tables } = inspectionParts(inspection);
  return blocks(
    strong(heading),
    ...tables.map((table) => tableText(table)),
    inspection.labels && labelsText(inspection.labels),
  );
}
