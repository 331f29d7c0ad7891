// Seeded two-stage LPs with planted blocks and single-column rows, and their extensive forms, written without any of
// the code under test.
import fc from "fast-check";
import loadHighs from "highs";

const highs = await loadHighs({ print() {}, printErr() {} });

/**
 * Each block has a source of its own. With `strict`, shortfalls are capped, so that some decisions or all leave no
 * recourse. With `spread`, rows and columns are written in units that differ by up to that power of ten.
 */
export function plantedSpec(seed, { blocks = 3, realisations = 2, strict = false, spread = 0 } = {}) {
  const numbers = fc.sample(fc.noBias(fc.nat(9999)), { seed, numRuns: 200 + 400 * blocks });
  const pick = (low, high) => low + (numbers.pop() % (high - low + 1));
  const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));
  const sign = pick(0, 1) ? 1 : -1;
  const xs = times(pick(3, 6), (j) => ({
    name: `x${j}`,
    cost: sign * pick(1, 9),
    upper: pick(0, 2) ? Infinity : pick(0, 9),
  }));
  const anyX = () => xs[pick(0, xs.length - 1)].name;
  const columns = [...xs, { name: "xFree", cost: sign * pick(-1, 1), lower: -Infinity }];
  const rows = [
    {
      name: "budget",
      coefficients: Object.fromEntries(xs.map(({ name }) => [name, pick(1, 3)])),
      type: "<=",
      rhs: pick(20, 90),
    },
    { name: "tie", coefficients: { xFree: 2, x0: -1, x1: 1 }, type: "=", rhs: pick(-3, 3) },
    { name: "floor", coefficients: { x2: -2 }, type: "<=", rhs: -pick(0, 1) },
  ];
  const sources = times(blocks, (b) => {
    const [y, z, w, short] = ["y", "z", "w", "short"].map((name) => `${name}${b}`);
    const capacity = anyX();
    columns.push(
      { name: y, stage: 1, cost: sign * pick(-2, 6), lower: -Infinity },
      { name: z, stage: 1, cost: sign * pick(0, 8), upper: pick(2, 9) },
      { name: w, stage: 1, cost: sign * pick(-3, 3), lower: -pick(0, 3), upper: pick(0, 4) },
      { name: short, stage: 1, cost: sign * 30, upper: strict ? pick(0, 6) : Infinity },
    );
    rows.push(
      { name: `least${b}`, coefficients: { [y]: 2 }, type: ">=", rhs: strict ? pick(0, 3) : 0 },
      { name: `most${b}`, coefficients: { [y]: 1, [capacity]: -1 }, type: "<=" },
      { name: `also${b}`, coefficients: { [y]: -3, [anyX()]: pick(1, 6) }, type: ">=", rhs: -pick(0, 9) },
      {
        name: `band${b}`,
        coefficients: { [w]: -2, ...(strict && { xFree: 1 }) },
        type: "<=",
        rhs: pick(0, 4),
        range: pick(4, 9),
      },
      { name: `pair${b}`, coefficients: { [z]: 1, [w]: 1, [anyX()]: -pick(1, 2) }, type: "<=", rhs: 4 },
      { name: `need${b}`, coefficients: { [y]: 1, [z]: pick(1, 2), [w]: 0.5, [short]: 1 }, type: ">=" },
    );
    if (strict && pick(0, 1))
      rows.push({ name: `alone${b}`, stage: 1, coefficients: { x0: 1, x1: 1 }, type: ">=", rhs: pick(0, 5) });
    const places = [
      [{ row: `need${b}` }, () => pick(2, 20)],
      [{ row: `most${b}`, column: capacity }, () => -pick(strict ? 1 : 0, 8) / 4],
      [{ column: z }, () => sign * pick(-2, 9)],
      [{ column: z, bound: "upper" }, () => pick(1, 9)],
      [{ column: short, bound: "lower" }, () => -pick(0, 1)],
    ].filter((_, k) => k === 0 || pick(0, 1));
    const shares = times(realisations, () => pick(1, 4));
    return {
      entries: places.map(([place]) => place),
      values: times(realisations, () => places.map(([, draw]) => draw())),
      probabilities: shares.map((share) => share / shares.reduce((sum, each) => sum + each)),
    };
  });
  const spec = { sense: sign > 0 ? "min" : "max", constant: pick(-20, 20), columns, rows, blocks: sources };
  return spread > 0 ? rescaled(spec, () => 10 ** pick(-spread, spread)) : spec;
}

/** The same model, with the same optimum. */
function rescaled(spec, factor) {
  const unit = Object.fromEntries([...spec.columns, ...spec.rows].map(({ name }) => [name, factor()]));
  const factorOf = ({ row, column, bound }) => (bound ? 1 / unit[column] : (unit[row] ?? 1) * (unit[column] ?? 1));
  return {
    ...spec,
    columns: spec.columns.map(({ name, cost, lower = 0, upper = Infinity, stage }) => {
      return { name, stage, cost: cost * unit[name], lower: lower / unit[name], upper: upper / unit[name] };
    }),
    rows: spec.rows.map(({ name: row, coefficients, rhs = 0, range, ...rest }) => ({
      ...rest,
      name: row,
      rhs: rhs * unit[row],
      range: range && range * unit[row],
      coefficients: Object.fromEntries(
        Object.entries(coefficients).map(([column, value]) => [column, value * factorOf({ row, column })]),
      ),
    })),
    blocks: spec.blocks.map((block) => ({
      ...block,
      values: block.values.map((values) => values.map((value, e) => value * factorOf(block.entries[e]))),
    })),
  };
}

/** Every scenario in one spec with nothing random. A copy's name ends in its scenario. */
export function extensiveSpec({ blocks, ...spec }) {
  const keyOf = ({ row, column, bound }) => [row, column, bound].join();
  let scenarios = [{ weight: 1, given: {} }];
  for (const { entries, values, probabilities } of blocks) {
    scenarios = scenarios.flatMap(({ weight, given }) =>
      values.map((own, r) => ({
        weight: weight * probabilities[r],
        given: { ...given, ...Object.fromEntries(entries.map((place, e) => [keyOf(place), own[e]])) },
      })),
    );
  }
  const isFirst = (name) => name.startsWith("x");
  const isFirstRow = ({ stage, coefficients }) => !stage && Object.keys(coefficients).every(isFirst);
  const [columns, rows] = [spec.columns.filter(({ name }) => isFirst(name)), spec.rows.filter(isFirstRow)];
  for (const [s, { weight, given }] of scenarios.entries()) {
    const at = (place, otherwise) => given[keyOf(place)] ?? otherwise;
    const copy = (name) => (isFirst(name) ? name : `${name}_${s}`);
    for (const { name: column, cost, lower = 0, upper = Infinity } of spec.columns.filter(
      ({ name }) => !isFirst(name),
    )) {
      const bounds = { lower: at({ column, bound: "lower" }, lower), upper: at({ column, bound: "upper" }, upper) };
      columns.push({ name: copy(column), stage: 1, cost: weight * at({ column }, cost), ...bounds });
    }
    for (const { name: row, coefficients, rhs = 0, ...rest } of spec.rows.filter((each) => !isFirstRow(each))) {
      const terms = Object.entries(coefficients).map(([column, value]) => [copy(column), at({ row, column }, value)]);
      rows.push({ ...rest, name: copy(row), rhs: at({ row }, rhs), coefficients: Object.fromEntries(terms) });
    }
  }
  return { ...spec, columns, rows };
}

/** By HiGHS, in the spec's own sense; `null` if it is infeasible. `decision` fixes the first stage. */
export function optimumOf(spec, decision = {}) {
  const { columns, rows, sense, constant } = extensiveSpec(spec);
  const sum = (terms) => terms.map(([name, value]) => `${value < 0 ? "-" : "+"} ${Math.abs(value)} ${name}`).join(" ");
  const limit = (value) => (Number.isFinite(value) ? value : value > 0 ? "inf" : "-inf");
  const text = [
    sense === "max" ? "Maximize" : "Minimize",
    sum(columns.map(({ name, cost }) => [name, cost])),
    "Subject To",
    ...rows.flatMap(({ coefficients, type, rhs = 0, range }) => {
      const terms = sum(Object.entries(coefficients));
      return [`${terms} ${type} ${rhs}`, ...(range ? [`${terms} >= ${rhs - range}`] : [])];
    }),
    "Bounds",
    ...columns.map(
      ({ name, lower = 0, upper = Infinity }) =>
        `${limit(decision[name] ?? lower)} <= ${name} <= ${limit(decision[name] ?? upper)}`,
    ),
    "End",
  ];
  const { Status, ObjectiveValue } = highs.solve(text.join("\n"), { output_flag: false });
  if (Status === "Infeasible") return null;
  if (Status !== "Optimal") throw new Error(`The reference ended as ${Status}`);
  return ObjectiveValue + constant;
}
