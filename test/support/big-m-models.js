// Seeded two-stage models with on/off columns behind a big-M, and their optima by enumeration.
//
// With every integer fixed, a big-M row is a plain row, or so slack that it is left out. The reference never meets a large M. What
// is left is a small LP, which HiGHS solves from text.
import loadHighs from "highs";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";

const highs = await loadHighs({ print() {}, printErr() {} });

const times = (count, make) => Array.from({ length: count }, (_, k) => make(k));

/** Where the switches are: `first`, `second` or `both`. In `binary`, the whole first stage is switches. */
export const SHAPES = ["first", "second", "both", "binary"];

/**
 * Three activities in each stage serve two demands. A switch allows an activity (`on`), forbids it (`off`), allows a
 * sum of two (`pair`), or waives a least amount (`waives`). Balances are equalities with a costly surplus in some models,
 * so that no bound follows from the rows alone.
 */
export function bigMModel(seed) {
  const random = xoroshiro128plus(seed);
  const pick = (low, high) => uniformInt(random, low, high);
  times(8, () => pick(0, 9));
  const shape = SHAPES[pick(0, 3)];
  const M = 10 ** pick(3, 9);
  const size = [0.125, 1, 1, 16][pick(0, 3)];
  const activities = (prefix, stage) => times(3, (j) => ({ name: `${prefix}${j}`, stage, cost: pick(0, 12) / 2 }));
  const xs = shape === "binary" ? [] : activities("x", 0);
  const ys = activities("y", 1);
  const switchOf = (name, stage, columns) => {
    const kind = ["on", "on", "off", "pair", "waives"][pick(0, 4)];
    const j = pick(0, columns.length - 1);
    const terms = { [columns[j].name]: pick(1, 4) / 2 };
    if (kind === "pair") terms[columns[(j + 1) % columns.length].name] = 1;
    const side = kind === "waives" ? size * pick(1, 9) : size * [0, 0, pick(0, 3)][pick(0, 2)];
    return { name, stage, kind, terms, side, cost: size * pick(1, 60) * (kind === "off" ? -1 : 1) };
  };
  const switches = [
    ...times(shape === "second" ? 0 : pick(1, 3), (k) => switchOf(`a${k}`, 0, pick(0, 1) && xs.length ? xs : ys)),
    ...times(shape === "first" ? 0 : 1, (k) => switchOf(`b${k}`, 1, ys)),
  ];
  const isBalanced = pick(0, 1) === 1;
  const slacks = times(2, (i) => [
    { name: `short${i}`, stage: 1, cost: [20, 100, 1000][pick(0, 2)] },
    ...(isBalanced ? [{ name: `over${i}`, stage: 1, cost: pick(0, 4) / 2 }] : []),
  ]).flat();
  const demands = times(2, (i) => ({
    name: `d${i}`,
    type: isBalanced ? "=" : ">=",
    coefficients: {
      ...Object.fromEntries([...xs, ...ys].map(({ name }) => [name, pick(0, 4) / 2])),
      [`short${i}`]: 1,
      ...(isBalanced && { [`over${i}`]: -1 }),
    },
  }));
  const outcomes = times(pick(2, 3), () => times(2, () => (size * pick(0, 40)) / 2));
  return { shape, M, sign: pick(0, 1) ? 1 : -1, columns: [...xs, ...ys, ...slacks], switches, demands, outcomes };
}

/** For `buildModel`. */
export function bigMSpec({ M, sign, columns, switches, demands, outcomes }) {
  const rowOf = ({ name, kind, terms, side }) => ({
    name: `when_${name}`,
    coefficients: { ...terms, [name]: kind === "off" || kind === "waives" ? M : -M },
    type: kind === "waives" ? ">=" : "<=",
    rhs: kind === "off" ? side + M : side,
  });
  const all = [
    ...columns,
    ...switches.map(({ name, stage, cost }) => ({ name, stage, cost, upper: 1, integer: true })),
  ];
  return {
    sense: sign > 0 ? "min" : "max",
    columns: all.map((column) => ({ ...column, cost: sign * column.cost })).sort((a, b) => a.stage - b.stage),
    rows: [...switches.map(rowOf), ...demands],
    blocks: [{ entries: demands.map(({ name }) => ({ row: name })), values: outcomes }],
  };
}

/** In the model's own sense. `decision` fixes the first stage. `null` if no setting of the switches is feasible. */
export function enumeratedOptimum({ M, sign, columns, switches, demands, outcomes }, decision = {}) {
  const stages = new Map([...columns, ...switches].map(({ name, stage }) => [name, stage]));
  const copy = (name, s) => (stages.get(name) === 0 ? name : `${name}_${s}`);
  const sum = (terms, s) =>
    Object.entries(terms)
      .map(([name, value]) => `${value < 0 ? "-" : "+"} ${Math.abs(value)} ${copy(name, s)}`)
      .join(" ");
  const free = [...new Set(outcomes.flatMap((_, s) => switches.map(({ name }) => copy(name, s))))];
  const costs = new Map();
  for (const s of outcomes.keys()) {
    for (const { name, cost } of columns)
      costs.set(copy(name, s), (costs.get(copy(name, s)) ?? 0) + cost / outcomes.length);
  }
  const objective = [...costs].map(([name, cost]) => `+ ${cost} ${name}`).join(" ");
  const bounds = columns.filter(({ name }) => name in decision).map(({ name }) => `${name} = ${decision[name]}`);
  let best = Infinity;
  for (let setting = 0; setting < 2 ** free.length; setting++) {
    const isOn = (name) => (setting >> free.indexOf(name)) & 1;
    if (free.some((name) => name in decision && decision[name] !== isOn(name))) continue;
    let fixedCost = 0;
    const rows = outcomes.flatMap((outcome, s) => [
      ...demands.map(({ coefficients, type }, i) => `${sum(coefficients, s)} ${type} ${outcome[i]}`),
      ...switches.flatMap(({ name, kind, terms, side, cost }) => {
        fixedCost += (cost * isOn(copy(name, s))) / outcomes.length;
        const room = isOn(copy(name, s)) === Number(kind === "off") ? 0 : M;
        if (room > 1e5) return [];
        return [`${sum(terms, s)} ${kind === "waives" ? `>= ${side - room}` : `<= ${side + room}`}`];
      }),
    ]);
    // The other costs are never negative.
    if (fixedCost >= best) continue;
    const text = ["Minimize", objective, "Subject To", ...rows, "Bounds", ...bounds, "End"].join("\n");
    const { Status, ObjectiveValue } = highs.solve(text, { output_flag: false });
    if (Status === "Optimal") best = Math.min(best, fixedCost + ObjectiveValue);
    else if (Status !== "Infeasible") throw new Error(`The reference ended as ${Status}`);
  }
  return best === Infinity ? null : sign * best;
}

/** What is wrong with `solve` on this seed's model, in each engine that takes it; empty if nothing is. */
export async function bigMFaults({ buildModel, solve }, seed) {
  const made = bigMModel(seed);
  const optimum = enumeratedOptimum(made);
  const model = buildModel(bigMSpec(made));
  const isNear = (value, to) => Math.abs(value - to) <= 1e-6 * Math.max(1, Math.abs(to));
  const faults = [];
  for (const engine of made.shape === "first" || made.shape === "binary" ? ["highs", "core"] : ["highs"]) {
    const result = await solve(model, { method: "exact", engine, threads: 1 }).catch((error) => ({
      status: error.message,
    }));
    const { status, objective, bound, decision } = result;
    const holds =
      optimum === null
        ? status === "infeasible"
        : status === "optimal" &&
          [objective.mean, bound.mean, enumeratedOptimum(made, decision)].every((value) => isNear(value, optimum));
    if (!holds)
      faults.push({
        seed,
        engine,
        shape: made.shape,
        M: made.M,
        optimum,
        status,
        objective: objective?.mean,
        bound: bound?.mean,
      });
  }
  return faults;
}
