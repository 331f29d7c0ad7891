// Random two-stage models, as plain specs.
import { sum, times } from "./cases.js";

/** `sign` times a sum of a few squares, which is semidefinite and often singular. */
function squares(roll, columns, sign) {
  const forms = times(roll.whole(1, columns.length), () =>
    columns.map(() => (roll.chance(0.4) ? roll.whole(-2, 2) : 0)),
  );
  const terms = columns.flatMap((a, j) =>
    columns
      .slice(0, j + 1)
      .map((b, k) => ({ columns: [b.name, a.name], value: (sign * sum(forms.map((form) => form[j] * form[k]))) / 4 })),
  );
  return terms.filter(({ value }) => value !== 0);
}

/**
 * Randomness in right-hand sides, T, bounds and the constant; ranges and bounds of every kind; costs of both signs.
 * A share `hard` of recourse rows has no penalty for a shortfall, and a share `open` of columns lacks a bound.
 * With `costs`, recourse costs are random too. `curved` makes the "first" stage quadratic, the "second", or "both" together.
 */
export function randomSpec(
  roll,
  { size = 4, entries = 3, hard = 0.3, open = 0.3, costs = false, curved, penalty = 1, huge = Infinity } = {},
) {
  const whole = roll.chance(0.5);
  const number = whole ? roll.whole : roll.real;
  const sign = roll.pick([1, -1]);
  const column = (name, stage) => {
    const lower = roll.pick([0, 0, number(-6, 2)]);
    const ends = { lower, upper: lower + number(4, 20) };
    const missing = roll.pick([{ upper: huge }, { upper: huge }, { lower: -huge }, { lower: -huge, upper: huge }]);
    return { name, stage, cost: number(-5, 5), ...ends, ...(roll.chance(open) && missing) };
  };
  const first = times(roll.whole(1, size), (j) => column(`X${j}`, 0));
  const second = times(roll.whole(1, size + 2), (j) => column(`Y${j}`, 1));
  const point = new Map(
    [...first, ...second].map(({ name, lower, upper }) => [
      name,
      Math.min(Math.max(number(0, 6), lower + 1), upper - 1),
    ]),
  );
  const row = (name, stage, columns) => {
    const terms = columns
      .filter(() => roll.chance(Math.min(0.6, 5 / columns.length)))
      .map(({ name }) => [name, number(-3, 3)]);
    const type = roll.pick(["<=", "<=", ">=", ">=", "="]);
    const rhs =
      sum(terms.map(([name, value]) => value * point.get(name))) + { "<=": 1, ">=": -1, "=": 0 }[type] * number(0, 3);
    const range = type !== "=" && roll.chance(0.25) && { range: number(3, 9) };
    return { name, stage, type, rhs, coefficients: Object.fromEntries(terms), ...range };
  };
  const firstRows = times(roll.whole(0, first.length), (i) => row(`A${i}`, 0, first));
  const secondRows = times(roll.whole(1, size), (i) => row(`B${i}`, 1, [...first, ...second]));
  const penalties = secondRows.flatMap(({ name, coefficients }) =>
    (roll.chance(hard) ? [] : [1, -1]).map((side) => {
      coefficients[`${name}S${side}`] = side;
      return { name: `${name}S${side}`, stage: 1, cost: sign * penalty * number(2, 12) };
    }),
  );

  const place = () => {
    const { name: row, rhs, coefficients } = roll.pick(secondRows);
    const x = roll.pick(first).name;
    const y = roll.pick(second);
    const bound = roll.pick(["lower", "upper"]);
    const centre = point.get(y.name) + (bound === "lower" ? -3 : 3);
    return roll.pick([
      ...times(4, () => [{ row }, rhs, 4]),
      [{ row, column: x }, coefficients[x] ?? 0, 1],
      [{ column: y.name, bound }, centre, 2],
      [{ constant: true }, 10, 9],
      ...times(costs ? 4 : 0, () => [{ column: y.name }, y.cost, 4]),
      ...(costs ? penalties.slice(0, 2).map(({ name, cost }) => [{ column: name }, cost, 2]) : []),
    ]);
  };
  const places = [
    ...new Map(times(roll.whole(1, entries), place).map((each) => [JSON.stringify(each[0]), each])).values(),
  ];
  const blocks = [];
  while (places.length > 0) {
    const group = places.splice(0, roll.whole(1, 2));
    const weights = times(roll.whole(2, 5), () => roll.whole(1, 9));
    blocks.push({
      entries: group.map(([where]) => where),
      values: weights.map(() => group.map(([, centre, reach]) => centre + number(-reach, reach))),
      probabilities: weights.map((weight) => weight / sum(weights)),
    });
  }
  return {
    sense: sign > 0 ? "min" : "max",
    constant: roll.pick([0, number(-50, 50)]),
    columns: [...first, ...second, ...penalties],
    rows: [...firstRows, ...secondRows],
    blocks,
    quadratic: curved ? squares(roll, { first, second, both: [...first, ...second] }[curved], sign) : [],
  };
}

/** The same model with every quantity multiplied by `quantity` and every cost by `price`. */
export function inUnits(spec, { quantity = 1, price = 1 }) {
  const factor = ({ constant, row, column, bound }) => {
    if (constant) return quantity * price;
    return !column || bound ? quantity : row ? 1 : price;
  };
  return {
    ...spec,
    constant: spec.constant * quantity * price,
    quadratic: spec.quadratic.map((term) => ({ ...term, value: (term.value * price) / quantity })),
    columns: spec.columns.map(({ cost, lower = 0, upper = Infinity, ...rest }) => ({
      ...rest,
      cost: cost * price,
      lower: lower * quantity,
      upper: upper * quantity,
    })),
    rows: spec.rows.map(({ rhs, range, ...rest }) => ({
      ...rest,
      rhs: rhs * quantity,
      ...(range && { range: range * quantity }),
    })),
    blocks: spec.blocks.map((block) => ({
      ...block,
      values: block.values.map((values) => values.map((value, e) => value * factor(block.entries[e]))),
    })),
  };
}
