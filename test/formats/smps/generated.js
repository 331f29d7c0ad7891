// Arbitrary input for `buildModel`, with awkward names and numbers.
import fc from "fast-check";

const AWKWARD =
  "RHS RANGE BOUND BOUNDS ROWS ENDATA MARKER 'MARKER' BL SC RV UP N INDEP TIME ROOT STAGE2 BLOCK1 S1 1 2 1e3 *x $y __proto__ é[1,2] ONE_VAR_CONSTANT";
const name = fc.oneof(fc.constantFrom(...AWKWARD.split(" ")), fc.stringMatching(/^[!-~]{1,14}$/));
const number = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.double({ min: -1e9, max: 1e9, noNaN: true }));
const positive = fc.double({ min: 1e-3, max: 9, noNaN: true });
const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const listOf = (arbitrary, length) => fc.array(arbitrary, { minLength: length, maxLength: length });

const law = fc.tuple(fc.nat(4), positive, positive).map(
  ([k, a, b]) =>
    [
      { kind: "uniform", low: -a, high: b },
      { kind: "normal", mean: a, variance: b },
      { kind: "lognormal", logMean: a, logVariance: b },
      { kind: "gamma", scale: a, shape: b },
      { kind: "beta", alpha: a, beta: b },
    ][k],
);
const probabilities = (count) =>
  listOf(positive, count).map((weights) => weights.map((weight) => weight / weights.reduce((a, b) => a + b)));

/** Makes a spec, with `draw` to take a value from an arbitrary. */
function specFrom(draw) {
  const depth = draw(fc.integer({ min: 1, max: 4 }));
  const anyStage = fc.nat(depth - 1);
  const columns = draw(fc.uniqueArray(name, { minLength: depth, maxLength: depth + 3 })).map((column, j) => ({
    name: column,
    stage: j < depth ? j : draw(anyStage),
    ...draw(
      fc.record({
        cost: maybe(number),
        lower: maybe(fc.oneof(number, fc.constant(-Infinity))),
        upper: maybe(number),
        integer: fc.boolean(),
        label: maybe(name),
      }),
    ),
  }));
  const rows = draw(fc.uniqueArray(name, { maxLength: 5 })).map((row) => {
    const [stage, type] = draw(fc.tuple(anyStage, fc.constantFrom("<=", ">=", "=")));
    const held = draw(fc.subarray(columns.filter((column) => column.stage <= stage)));
    const coefficients = new Map(held.map((column) => [column.name, draw(number)]));
    return {
      name: row,
      stage,
      type,
      coefficients,
      rhs: draw(number),
      range: type === "=" ? undefined : draw(maybe(positive)),
    };
  });
  const pairs = columns.flatMap((a, j) => columns.slice(j).map((b) => [a.name, b.name]));
  const quadratic = draw(fc.subarray(pairs))
    .slice(0, 3)
    .map((pair) => ({ columns: pair, value: draw(number) }));
  const program = { sense: draw(fc.constantFrom("min", "max")), constant: draw(number), columns, rows, quadratic };
  return depth === 1 ? program : { ...program, ...randomnessFrom(draw, program, depth) };
}

function randomnessFrom(draw, { columns, rows }, depth) {
  const later = (items) => items.filter(({ stage }) => stage > 0);
  const all = [
    [depth - 1, { constant: true }],
    ...later(columns).flatMap(({ name: column, stage }) =>
      [undefined, "lower", "upper"].map((bound) => [stage, { column, bound }]),
    ),
    ...later(rows).flatMap(({ name: row, stage }) =>
      [undefined, ...columns.filter((column) => column.stage <= stage)].map((column) => [
        stage,
        { row, column: column?.name },
      ]),
    ),
  ];
  const free = draw(fc.shuffledSubarray(all, { minLength: all.length }));
  const take = (most) => free.splice(0, draw(fc.nat(most)));
  const places = (most) => take(most).map(([, place]) => place);
  const random = places(3).map((place) => ({
    ...place,
    ...draw(fc.oneof(fc.record({ law }), fc.record({ values: listOf(number, 3), probabilities: probabilities(3) }))),
  }));
  const [discrete, linear, tree] = [places(3), places(3), take(4)];
  const blocks = [
    {
      entries: discrete,
      values: draw(listOf(listOf(number, discrete.length), 3)),
      probabilities: draw(probabilities(3)),
    },
    {
      entries: linear,
      offsets: draw(maybe(listOf(number, linear.length))),
      drivers: draw(fc.array(fc.record({ law, coefficients: listOf(number, linear.length) }), { maxLength: 3 })),
    },
  ];
  const scenarios = draw(probabilities(5)).map((probability, s) => {
    const stage = draw(fc.integer({ min: 1, max: depth - 1 }));
    const parent = s > 0 ? draw(maybe(fc.nat(s - 1).map(String))) : undefined;
    const changed = draw(fc.subarray(tree.filter(([own]) => own >= stage)));
    return {
      name: String(s),
      parent,
      stage,
      probability,
      values: changed.map(([, place]) => ({ ...place, value: draw(number) })),
    };
  });
  return { random, blocks, scenarios };
}

export const modelSpecs = fc.gen().map((generate) => specFrom((arbitrary) => generate(() => arbitrary)));
