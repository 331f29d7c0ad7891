// Seeded two-stage models with some rows and columns in other units, and the check that their optimum does not move.
import assert from "node:assert/strict";
import { mixedSpec } from "../../support/mixed-models.js";
import { assertAtMost, assertNear, dice } from "../wasm/cases.js";
import { randomSpec } from "../wasm/specs.js";

/** The same model with row r multiplied by `rows[r]`, and column c counted in units of `columns[c]`. */
export function rescaled(spec, { rows, columns }) {
  const [ofRow, ofColumn] = [(name) => rows[name] ?? 1, (name) => columns[name] ?? 1];
  const factor = ({ row, column, bound }) => (bound ? 1 / ofColumn(column) : ofRow(row) * ofColumn(column));
  return {
    ...spec,
    columns: spec.columns.map(({ cost = 0, lower = 0, upper = Infinity, ...rest }) => {
      const unit = ofColumn(rest.name);
      return { ...rest, cost: cost * unit, lower: lower / unit, upper: upper / unit };
    }),
    rows: spec.rows.map(({ coefficients, rhs = 0, range, ...rest }) => ({
      ...rest,
      coefficients: Object.fromEntries(
        Object.entries(coefficients).map(([column, value]) => [column, value * factor({ row: rest.name, column })]),
      ),
      rhs: rhs * ofRow(rest.name),
      ...(range && { range: range * ofRow(rest.name) }),
    })),
    quadratic: spec.quadratic?.map(({ columns: [a, b], value }) => ({
      columns: [a, b],
      value: value * ofColumn(a) * ofColumn(b),
    })),
    blocks: spec.blocks.map((block) => ({
      ...block,
      values: block.values.map((values) => values.map((value, e) => value * factor(block.entries[e]))),
    })),
  };
}

/** From 1e20 on, a number counts as infinite. */
const isFiniteThroughout = (part) =>
  typeof part === "number"
    ? Math.abs(part) < 1e19 || Math.abs(part) === Infinity
    : typeof part !== "object" || Object.values(part).every(isFiniteThroughout);

/** Factors of up to 10^±12 for one, a few or most of the rows and continuous columns. */
function drawFactors(roll, spec) {
  const share = roll.pick([0.1, 0.3, 0.8]);
  const factor = () => 10 ** (roll.chance(0.3) ? roll.pick([-12, 12]) : roll.real(-12, 12));
  const lines = [
    ...spec.rows.map(({ name }) => ["rows", name]),
    ...spec.columns.filter(({ integer }) => !integer).map(({ name }) => ["columns", name]),
  ];
  const factors = { rows: {}, columns: {} };
  for (const [kind, name] of [roll.pick(lines), ...lines.filter(() => roll.chance(share))]) {
    const before = factors[kind][name];
    factors[kind][name] = factor();
    if (!isFiniteThroughout(rescaled(spec, factors))) factors[kind][name] = before;
  }
  return factors;
}

const KINDS = {
  linear: (roll) => randomSpec(roll, { open: 0.15, costs: roll.chance(0.3) }),
  quadratic: (roll) => randomSpec(roll, { open: 0.15, curved: roll.pick(["first", "second", "both"]) }),
  integer: (roll) =>
    mixedSpec(roll.whole(1, 1e9), {
      first: roll.pick(["continuous", "integer", "binary", "mixed", "mixed"]),
      integerRecourse: roll.chance(0.4),
      random: ["technology", "recourse", "cost", "bound"].filter(() => roll.chance(0.25)),
      strict: roll.chance(0.3),
      scenarios: 3,
    }),
};

export function rescaledCase(seed) {
  const roll = dice(seed);
  const kind = roll.pick(["linear", "linear", "linear", "quadratic", "integer"]);
  const spec = KINDS[kind](roll);
  return { kind, spec, factors: drawFactors(roll, spec) };
}

/** Whether the core can decompose the model. */
function suitsCore({ columns, blocks }) {
  const isLater = (name) => columns.some((column) => column.name === name && column.stage === 1);
  if (blocks.some(({ entries }) => entries.some(({ row, column }) => row && isLater(column)))) return false;
  const isBinary = ({ stage, integer, upper }) => stage === 1 || (integer && upper === 1);
  return !columns.some(({ stage, integer }) => stage === 1 && integer) || columns.every(isBinary);
}

/**
 * Solves the rescaled model exactly in both engines, against HiGHS on the model in its plain units. Each decision is
 * priced in both sets of units. One seed in ten also samples. Returns the kind of model and its status.
 */
export async function checkRescaled({ buildModel, solve, evaluate }, seed) {
  const { kind, spec, factors } = rescaledCase(seed);
  const [plain, model] = [buildModel(spec), buildModel(rescaled(spec, factors))];
  const exact = { method: "exact", optimality: 1e-8, threads: 1 };
  const expected = await solve(plain, { ...exact, engine: "highs" });
  const runs = [{ ...exact, engine: "highs" }, ...(suitsCore(spec) ? [{ ...exact, engine: "core" }] : [])];
  if (seed % 10 === 0 && expected.status === "optimal") {
    const sampled = { seed, replications: 2, threads: 1 };
    runs.push({ ...sampled, method: "saa", samples: 200 });
    if (kind !== "integer") runs.push({ ...sampled, method: "sd", tolerance: "loose" });
  }
  for (const options of runs) {
    const what = `${kind}, ${options.engine ?? options.method}`;
    const result = await solve(model, options).catch((error) => assert.fail(`${what}: ${error.message}`));
    const isExact = options.method === "exact";
    assert.equal(result.status, isExact ? expected.status : "converged", `${what}: ${result.status}`);
    if (expected.status !== "optimal" || (!isExact && result.objective.infeasibleShare)) continue;
    const optimum = expected.objective.mean;
    const tolerance = 1e-6 * (1 + Math.abs(optimum));
    const sign = spec.sense === "max" ? -1 : 1;
    if (isExact) assertNear(result.objective.mean, optimum, tolerance, `${what}: the optimum`);
    else assertAtMost(sign * optimum, sign * result.objective.mean, tolerance, `${what}: the optimum`);
    const inPlainUnits = Object.entries(result.decision).map(([name, x]) => [name, x * (factors.columns[name] ?? 1)]);
    for (const [priced, decision] of [
      [model, result.decision],
      [plain, Object.fromEntries(inPlainUnits)],
    ]) {
      const { objective } = await evaluate(priced, decision, { threads: 1 });
      assertNear(objective?.mean, result.objective.mean, tolerance, `${what}: the decision's price`);
    }
  }
  return `${kind} ${expected.status}`;
}
