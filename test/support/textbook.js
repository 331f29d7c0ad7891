// Small models whose answers are known without a solver.
import { buildModel } from "../../src/model/building/build.js";

export const row = (name, coefficients, type, rhs = 0, more = {}) => ({ name, coefficients, type, rhs, ...more });
export const later = (name, cost, more = {}) => ({ name, stage: 1, cost, ...more });

/** Buy at 2 and sell at 5, with demand 10, 20 or 30 at probabilities 0.25, 0.5 and 0.25. Buying 20 earns 47.5. */
export const vendorSpec = () => ({
  sense: "max",
  columns: [{ name: "BUY", cost: -2 }, later("SELL", 5)],
  rows: [row("STOCK", { SELL: 1, BUY: -1 }, "<="), row("DEMAND", { SELL: 1 }, "<=")],
  random: [{ row: "DEMAND", values: [10, 20, 30], probabilities: [0.25, 0.5, 0.25] }],
});

export const vendor = (changes = {}) => buildModel({ ...vendorSpec(), ...changes });

/** Birge and Louveaux's farmer: 170, 80 and 250 acres, at a cost of −108,390. */
export function farmer({ quantity = 1, price = 1 } = {}) {
  const costs = { WHEAT: 150, CORN: 230, BEETS: 260 };
  const trades = { BUY_W: 238, BUY_C: 210, SELL_W: -170, SELL_C: -150, SELL_B: -36, DUMP_B: -10 };
  return buildModel({
    columns: [
      ...Object.entries(costs).map(([name, cost]) => ({ name, cost: cost * price })),
      ...Object.entries(trades).map(([name, cost]) =>
        later(name, cost * price, name === "SELL_B" ? { upper: 6000 * quantity } : {}),
      ),
    ],
    rows: [
      row("LAND", { WHEAT: 1, CORN: 1, BEETS: 1 }, "<=", 500 * quantity),
      row("W", { BUY_W: 1, SELL_W: -1 }, ">=", 200 * quantity),
      row("C", { BUY_C: 1, SELL_C: -1 }, ">=", 240 * quantity),
      row("B", { SELL_B: -1, DUMP_B: -1 }, ">="),
    ],
    blocks: [
      {
        entries: Object.keys(costs).map((column) => ({ column, row: column[0] })),
        values: [1.2, 1, 0.8].map((weather) => [2.5, 3, 20].map((crop) => crop * weather)),
      },
    ],
  });
}

/**
 * Birge and Louveaux's financial plan: 55 to invest over three periods towards a goal of 80. It starts with 41.479 in
 * stocks and 13.521 in bonds, for an expected utility of −1.514.
 */
export function savings() {
  const periods = [0, 1, 2];
  const uses = (t) => (t < 3 ? { [`STOCKS${t}`]: -1, [`BONDS${t}`]: -1 } : { OVER: -1, SHORT: 1 });
  return buildModel({
    sense: "max",
    columns: [
      ...periods.flatMap((stage) => [`STOCKS${stage}`, `BONDS${stage}`].map((name) => ({ name, stage }))),
      { name: "OVER", stage: 3, cost: 1 },
      { name: "SHORT", stage: 3, cost: -4 },
    ],
    rows: [
      row("WEALTH0", uses(0), "=", -55),
      ...periods.map((t) => row(`WEALTH${t + 1}`, uses(t + 1), "=", t === 2 ? 80 : 0)),
    ],
    blocks: periods.map((t) => ({
      entries: [`STOCKS${t}`, `BONDS${t}`].map((column) => ({ row: `WEALTH${t + 1}`, column })),
      values: [
        [1.25, 1.14],
        [1.06, 1.12],
      ],
    })),
  });
}

/** A model that is nothing but its random right-hand sides, R0, R1, …: entries of `random`, then those of `block`. */
export function randomRows(random, block) {
  const width = block ? (block.values?.[0] ?? block.drivers[0].coefficients).length : 0;
  const names = Array.from({ length: random.length + width }, (_, k) => `R${k}`);
  return buildModel({
    columns: [{ name: "X" }, later("Y", 1)],
    rows: names.map((name) => row(name, { X: 1, Y: 1 }, ">=")),
    random: random.map((entry, k) => ({ row: names[k], ...entry })),
    blocks: block ? [{ entries: names.slice(random.length).map((name) => ({ row: name })), ...block }] : [],
  });
}

/** The values that entry e takes in the outcomes. */
export function entryValues({ count, values }, e) {
  return Array.from({ length: count }, (_, s) => values[(s * values.length) / count + e]);
}
