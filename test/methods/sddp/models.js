// Seeded models of several stages, small enough for the extensive form.
import { Stream } from "../../../src/sampling/stream.js";

export { baseStock } from "../../../bench/support/base-stock.js";

/** Noise of every kind, perhaps a scenario tree beside it, and rows that read columns from any earlier stage. */
export function smallTree(seed) {
  const stream = new Stream(seed, "small tree", 0);
  const int = (low, high) => low + stream.below(high - low + 1);
  const stages = int(3, 4);
  const sign = int(0, 1) ? 1 : -1;
  const isComplete = int(0, 2) > 0;
  const [columns, rows, random] = [[], [], []];
  for (let t = 0; t < stages; t++) {
    for (const k of [0, 1]) {
      const upper = int(0, 3) ? int(4, 12) : Infinity;
      columns.push({ name: `x${k}_${t}`, stage: t, cost: sign * int(upper < Infinity ? -3 : 1, 6), upper });
    }
    for (const k of [0, 1]) {
      const name = `r${k}_${t}`;
      const coefficients = { [`x${k}_${t}`]: int(1, 3), [`x${1 - k}_${t}`]: int(-1, 1) };
      const earlier = `x${int(0, 1)}_${int(0, Math.max(t - 1, 0))}`;
      if (t > 0) coefficients[earlier] = int(-2, 2) || 1;
      if (isComplete || k === 0) {
        columns.push({ name: `s${k}_${t}`, stage: t, cost: sign * int(8, 30) });
        coefficients[`s${k}_${t}`] = 1;
      }
      rows.push({ name, stage: t, coefficients, type: isComplete || int(0, 2) ? ">=" : "=", rhs: int(0, 8) });
      if (t === 0 || k === 0) continue;
      const places = [
        { row: name, values: [int(0, 4), int(5, 12)] },
        { column: `x0_${t}`, values: [sign * int(1, 3), sign * int(4, 7)] },
        { row: name, column: earlier, values: [1, -0.5] },
        { row: name, column: `x1_${t}`, values: [1, 2.5] },
        { column: `x1_${t}`, bound: "upper", values: [int(2, 5), 9] },
      ];
      for (const at of new Set([int(0, 4), int(0, 4)])) random.push({ ...places[at], probabilities: [0.3, 0.7] });
    }
  }
  const path = (from) =>
    Array.from({ length: stages - from }, (_, k) => ({ row: `r0_${from + k}`, value: int(0, 12) + k / 4 }));
  const scenarios = [
    { name: "a", probability: 0.5, values: path(1) },
    { name: "b", probability: 0.3, values: path(1) },
    { name: "c", probability: 0.2, parent: "a", stage: 2, values: path(2) },
  ];
  return {
    sense: sign > 0 ? "min" : "max",
    constant: 40 * sign,
    columns,
    rows,
    random,
    ...(int(0, 1) && { scenarios }),
  };
}

/** The same model with each row and column in a unit of its own, up to 10^±`orders`, and its objective times `money`. */
export function inOtherUnits(spec, seed, orders, money = 1) {
  const stream = new Stream(seed, "units", 0);
  const names = [...spec.rows, ...spec.columns].map(({ name }) => name);
  const unit = Object.fromEntries(names.map((name) => [name, 10 ** (orders * (stream.below(3) - 1))]));
  const factor = ({ row, column, bound }) => (bound ? unit[column] : (unit[row] ?? money) / (unit[column] ?? 1));
  const values = (list) => list.map((entry) => ({ ...entry, value: entry.value * factor(entry) }));
  return {
    ...spec,
    constant: spec.constant * money,
    columns: spec.columns.map(({ cost, upper = Infinity, ...column }) => ({
      ...column,
      cost: cost * factor({ column: column.name }),
      upper: upper * unit[column.name],
    })),
    rows: spec.rows.map(({ rhs, coefficients, ...row }) => ({
      ...row,
      rhs: rhs * unit[row.name],
      coefficients: Object.fromEntries(
        Object.entries(coefficients).map(([column, value]) => [column, value * factor({ row: row.name, column })]),
      ),
    })),
    random: spec.random.map((entry) => ({ ...entry, values: entry.values.map((value) => value * factor(entry)) })),
    ...(spec.scenarios && { scenarios: spec.scenarios.map((each) => ({ ...each, values: values(each.values) })) }),
  };
}
