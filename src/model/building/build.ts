import type { Model } from "../model.js";
import { assemble } from "./assemble.js";
import { RandomBuilder, stageNumber } from "./build-random.js";
import { Draft } from "./draft.js";
import type { ModelSpec } from "./spec.js";
import { Unchecked } from "./unchecked.js";

export type * from "./spec.js";

/**
 * Builds a checked model from plain objects.
 *
 * @example
 * const newsvendor = buildModel({
 *   sense: "max",
 *   columns: [{ name: "BUY", cost: -1 }, { name: "SELL", stage: 1, cost: 3 }],
 *   rows: [
 *     { name: "STOCK", coefficients: { SELL: 1, BUY: -1 }, type: "<=" },
 *     { name: "DEMAND", coefficients: { SELL: 1 }, type: "<=" },
 *   ],
 *   random: [{ row: "DEMAND", law: { kind: "uniform", low: 50, high: 150 } }],
 * });
 */
export function buildModel(spec: ModelSpec): Model {
  const program = ["name", "sense", "objectiveName", "constant", "stages", "columns", "rows", "quadratic"] as const;
  const given = new Unchecked(spec, "model").fields(...program, "random", "blocks", "scenarios");
  const draft = new Draft();
  draft.name = given.name.name("MODEL");
  draft.sense = given.sense.oneOf(["min", "max"], "min");
  draft.constant = given.constant.number(0);
  for (const stage of given.stages.list()) {
    if (draft.stages.some(({ name }) => name === stage.value)) stage.fail(`two stages are called "${stage.value}".`);
    draft.stages.push({ name: stage.name() });
  }
  addColumns(draft, given.columns);
  for (const row of given.rows.list()) addRow(draft, row);
  while (draft.rowIndex.has(draft.objectiveName)) draft.objectiveName += "_";
  draft.objectiveName = given.objectiveName.name(draft.objectiveName);
  if (draft.rowIndex.has(draft.objectiveName)) given.objectiveName.fail("a row has the same name.");
  addQuadratic(draft, given.quadratic);
  const randomness = new RandomBuilder(draft);
  for (const item of given.random.list()) randomness.addIndependent(item);
  for (const item of given.blocks.list()) randomness.addBlock(item);
  randomness.addScenarios(given.scenarios.list());
  return assemble(draft);
}

function addColumns(draft: Draft, columns: Unchecked): void {
  const list = columns.list();
  if (list.length === 0) columns.fail("a model needs at least one column.");
  const used = new Set<number>();
  for (const item of list) {
    const given = item.fields("name", "stage", "cost", "lower", "upper", "integer", "label");
    const name = given.name.name();
    if (draft.columnIndex.has(name)) item.fail(`two columns are called "${name}".`);
    const column = draft.columns[draft.addColumn(name)];
    column.stage = given.stage.present ? stageNumber(draft, given.stage) : 0;
    column.cost = given.cost.number(0);
    column.lower = given.lower.number(0, -Infinity);
    column.upper = given.upper.number(Infinity, Infinity);
    column.integer = given.integer.oneOf([true, false], false);
    if (given.label.present) column.label = given.label.name();
    used.add(column.stage);
  }
  if (draft.stages.length > 0) return;
  for (let stage = 0; stage < used.size; stage++) {
    if (!used.has(stage)) columns.fail(`no column has stage ${stage}. Stages count from 0, without gaps.`);
    draft.stages.push({ name: `STAGE${stage + 1}` });
  }
}

function addRow(draft: Draft, item: Unchecked): void {
  const given = item.fields("name", "stage", "coefficients", "type", "rhs", "range");
  const name = given.name.name();
  if (draft.rowIndex.has(name)) item.fail(`two rows are called "${name}".`);
  const type = given.type.oneOf(["<=", ">=", "="]);
  if (type === "=" && given.range.present) given.range.fail('an equation has no range. Use "<=" or ">=".');
  const range = given.range.number(Infinity, Infinity);
  if (range < 0) given.range.expected("0 or more");
  const i = draft.addRow(name, type === "<=" ? range : 0, type === ">=" ? range : 0);
  const row = draft.rows[i];
  row.rhs = given.rhs.number(0);
  for (const [columnName, coefficient] of given.coefficients.pairs()) {
    const j = given.coefficients.lookUp(draft.columnIndex, "column", columnName);
    draft.matrix.add(i, j, coefficient.number());
    row.stage = Math.max(row.stage, draft.columns[j].stage);
  }
  if (given.stage.present) row.stage = stageNumber(draft, given.stage);
}

function addQuadratic(draft: Draft, terms: Unchecked): void {
  const seen = new Set<string>();
  for (const item of terms.list()) {
    const given = item.fields("columns", "value");
    const pair = given.columns.list(2).map((column) => column.lookUp(draft.columnIndex, "column"));
    const [first, second] = pair.sort((a, b) => a - b);
    if (seen.has(pair.join()))
      item.fail("this pair of columns was already given. List each pair once, in either order.");
    seen.add(pair.join());
    draft.quadratic.push({ first, second, value: given.value.number() });
  }
}
