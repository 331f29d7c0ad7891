// The stages' programs in balanced units, in which the core's tolerances mean the same for every row and column.
//
// The units are found for the whole model at once, so a state has the same one in each stage that sees it. They are
// powers of two, so nothing is rounded on the way in or out.
import { magnitudesOf } from "../../../model/magnitudes.js";
import type { Model, SparseMatrix } from "../../../model/model.js";
import { once } from "../../../model/once.js";
import { fixOutcome } from "../../../model/scenarios.js";
import { type StageEntry, type StageProgram, stagePrograms } from "../../../model/stages/programs.js";
import { scaledMatrix, type Units, unitsOf } from "../../units.js";
import { wasmProgram } from "../lp.js";
import { inUnits, withRowBounds } from "../units.js";

/** Its entries' `sign` turns a value of the model into the core's. */
export interface BalancedStage extends StageProgram {
  /** The unit of each column, and of each state that it passes on. */
  readonly units: Float64Array;
  readonly stateUnits: Float64Array;
}

export interface BalancedStages {
  readonly stages: readonly BalancedStage[];
  /** The objective's unit. */
  readonly objective: number;
  /** The size of the sides and bounds: the lower quartile, and the largest that does not stand for "no limit". */
  readonly typical: number;
  readonly largest: number;
}

/** So many times the typical size stands for "no limit". */
const NO_LIMIT = 1e9;

const lineOf = ({ starts }: SparseMatrix, at: number): number => starts.findIndex((start) => start > at) - 1;

function balanced(program: StageProgram, whole: Units): BalancedStage {
  const { own, passed, outgoing, incoming, matrix, link } = program;
  const { objective } = whole;
  const unitsFor = (columns: readonly number[]) => Float64Array.from(columns, (j) => whole.columns[j]);
  const copies = unitsFor(passed.filter((_, k) => outgoing[k] >= own.columns));
  const given = unitsFor(incoming);
  const part = (units: Float64Array, from: number, count: number) => [...units.subarray(from, from + count), ...copies];
  const columns = Float64Array.from([...part(whole.columns, own.firstColumn, own.columns), objective]);
  const rows = Float64Array.from([...part(whole.rows, own.firstRow, own.rows), objective]);
  const factorOf = ({ array, at }: StageEntry): number => {
    if (array === "matrix") return columns[lineOf(matrix, at)] / rows[matrix.rows[at]];
    if (array === "link") return given[lineOf(link, at)] / rows[link.rows[at]];
    if (array === "cost") return columns[at] / objective;
    return 1 / (array === "rhs" ? rows[at] : columns[at]);
  };
  const scaled = inUnits(program, { rows, columns });
  return {
    ...program,
    ...scaled,
    cost: scaled.cost.map((cost) => cost / objective),
    link: scaledMatrix(link, given, rows),
    entries: program.entries.map((entry) => ({ ...entry, sign: entry.sign * factorOf(entry) })),
    units: columns,
    stateUnits: unitsFor(passed),
  };
}

export const balancedStages = once((model: Model): BalancedStages => {
  const magnitudes = magnitudesOf(model);
  const outcome = magnitudes.typical.map((size, e) => (model.random[e].kind === "lower" ? -size : size));
  const integer = Int32Array.from(model.columns, (column) => Number(column.integer));
  const whole = unitsOf({ ...withRowBounds(wasmProgram(fixOutcome(model, outcome))), integer });
  const stages = stagePrograms(model).map((program) => balanced(program, whole));
  const quantities = stages.flatMap(({ rhs, lower, upper, entries }) => [
    ...rhs.subarray(0, -1),
    ...lower,
    ...upper,
    ...entries
      .filter(({ entry }) => ["rhs", "lower", "upper"].includes(model.random[entry].kind))
      .map(({ entry, sign }) => sign * magnitudes.largest[entry]),
  ]);
  const sizes = Float64Array.from(quantities, Math.abs)
    .filter((size) => size > 0 && size < Infinity)
    .sort();
  const typical = sizes[sizes.length >> 2] ?? 1;
  const largest = sizes.findLast((size) => size <= NO_LIMIT * typical) ?? 1;
  return { stages, objective: whole.objective, typical, largest };
});
