// Counts how often a result's intervals hold the truth. The short test and bench/coverage.js share it.

export const LEAST_COVERAGE = 0.9;
/** An exact figure, with a half-width of 0, may be off by this share. */
const ROUND_OFF = 1e-9;

/** For smps-examples/newsvendor: 6 on each paper ordered, less 8 on each that demand, uniform on [50, 150], leaves over. */
export const NEWSVENDOR = {
  optimum: 525,
  truth: ({ ORDER }) => 6 * ORDER - 8 * (ORDER > 150 ? ORDER - 100 : Math.max(ORDER - 50, 0) ** 2 / 200),
};

const DEMAND = { row: "DEMAND", law: { kind: "uniform", low: 50, high: 150 } };

/** The newsvendor may also hand papers back at a random `price`, which is worth 0.5 on average where it is taken. */
function withReturns(price) {
  const spec = {
    sense: "max",
    columns: [
      { name: "ORDER", cost: -2 },
      { name: "SELL", stage: 1, cost: 8 },
      { name: "RETURN", stage: 1 },
    ],
    rows: [
      { name: "STOCK", coefficients: { SELL: 1, RETURN: 1, ORDER: -1 }, type: "<=" },
      { name: "DEMAND", coefficients: { SELL: 1 }, type: "<=" },
    ],
    random: [DEMAND, { column: "RETURN", ...price }],
  };
  return { spec, optimum: 540, truth: ({ ORDER }) => 6 * ORDER - (7.5 * (ORDER - 50) ** 2) / 200 };
}

const shortageCost = ({ ORDER }) => 2 * ORDER + (150 - ORDER) ** 3 / 3000;

/** A shortage s costs 0.1·s², so the slope of the expected cost is 2 − (150 − ORDER)² / 1000. */
const QUADRATIC_SHORTAGE = {
  spec: {
    columns: [
      { name: "ORDER", cost: 2 },
      { name: "SHORT", stage: 1 },
    ],
    rows: [{ name: "DEMAND", coefficients: { SHORT: 1, ORDER: 1 }, type: ">=" }],
    quadratic: [{ columns: ["SHORT", "SHORT"], value: 0.2 }],
    random: [DEMAND],
  },
  optimum: shortageCost({ ORDER: 150 - Math.sqrt(2000) }),
  truth: shortageCost,
};

/** Each formula holds for an order between 50 and 150. */
export const VARIANTS = {
  "two random prices": withReturns({ values: [-1, 1] }),
  "a uniform random price": withReturns({ law: { kind: "uniform", low: -2, high: 2 } }),
  "a quadratic shortage cost": QUADRATIC_SHORTAGE,
};

/** A maximisation with fixed costs and no constant, as the minimisation of its negative. */
export function minimised({ model, optimum, truth }) {
  const columns = model.columns.map((column) => ({ ...column, cost: -column.cost }));
  return { model: { ...model, sense: "min", columns }, optimum: -optimum, truth: (x) => -truth(x) };
}

/**
 * The share of seeds for which each statement of `solveWith(seed)` is true. A missing statement counts as false.
 * `onResult` is given each result and the true objective of its decision.
 */
export async function coverage({ optimum, truth }, seeds, solveWith, onResult) {
  const held = { objective: 0, bound: 0, gap: 0 };
  const within = (excess, limit) => Number(Number.isFinite(limit) && excess <= limit + ROUND_OFF * Math.abs(optimum));
  for (let seed = 1; seed <= seeds; seed++) {
    const result = await solveWith(seed);
    const { sense, decision, objective, bound, gap } = result;
    const sign = sense === "max" ? -1 : 1;
    const value = await truth(decision);
    onResult?.(result, value);
    held.objective += within(Math.abs(objective?.mean - value), objective?.halfWidth);
    held.bound += within(sign * (bound?.mean - optimum), bound?.halfWidth);
    held.gap += within(sign * (value - optimum), gap?.absolute);
  }
  return Object.fromEntries(Object.entries(held).map(([name, count]) => [name, count / seeds]));
}
