// Large linear programs of the kinds that decomposition solves, each with the changes that it is solved again for.
import { matrixOf } from "../../dist/model/algebra.js";

function randomFrom(seed) {
  let state = seed;
  return (low, high) => {
    state = (state * 48271) % 2147483647;
    return low + ((high - low) * state) / 2147483647;
  };
}

/** A path that wanders about 0, with a variance near 1. */
function drift(random, length, memory) {
  let value = random(-1.7, 1.7);
  return Array.from({ length }, () => {
    value = memory * value + Math.sqrt(1 - memory ** 2) * random(-1.7, 1.7);
    return value;
  });
}

/** Columns are { cost, entries, lower, upper } and rows { rhs, below, above }. Bounds and `rhs` may depend on the step. */
function sequenceOf(columns, rows, steps) {
  const matrix = matrixOf(columns.map(({ entries }) => entries.sort(([a], [b]) => a - b)));
  return steps.map((step) => {
    const all = (list, key) =>
      Float64Array.from(list, ({ [key]: at = 0 }) => (typeof at === "function" ? at(step) : at));
    const [cost, lower, upper] = ["cost", "lower", "upper"].map((key) => all(columns, key));
    const [rhs, below, above] = ["rhs", "below", "above"].map((key) => all(rows, key));
    return { matrix, cost, lower, upper, rhs, below, above };
  });
}

/** Hourly dispatch on a ring of buses with cyclic batteries. The weather changes once, and then the capacities close in. */
export function dispatch(buses, hours) {
  const random = randomFrom(7);
  const [columns, rows] = [[], []];
  const row = (fields) => rows.push(fields) - 1;
  const column = (cost, upper, ...entries) => columns.push({ cost, upper, entries });
  const steps = [0, 1, 2, 3, 4, 5, 6, 7];
  const capacity = (size) => {
    const sizes = steps.map((step) => size * (1 + 0.1 * 0.7 ** step * random(-1, 1)));
    return (step) => sizes[step];
  };
  const balances = Array.from({ length: buses }, (_, bus) => {
    const peak = random(200, 900);
    const [gas, wind, sun, battery] = [0.6, 1.2, 0.8, 0.3].map((share) => capacity(share * peak));
    const weathers = [0, 1].map(() => [0.95, 0.9, 0.97].map((memory) => drift(random, hours, memory)));
    const stores = Array.from({ length: hours }, () => row({}));
    return stores.map((store, h) => {
      const weather = (step, kind) => weathers[Math.min(step, 1)][kind][h];
      const wave = (noon) => Math.sin((((h % 24) - noon + 6) * Math.PI) / 12);
      const balance = row({ rhs: (step) => peak * (0.8 + 0.2 * wave(17)) * (1 + 0.08 * weather(step, 2)) });
      const power = row({ rhs: battery, below: Infinity });
      const available = (step) =>
        wind(step) / (1 + Math.exp(0.8 - 1.3 * weather(step, 0))) +
        (sun(step) * Math.max(0.001, wave(12))) / (1 + Math.exp(weather(step, 1) - 1));
      column(90 + bus, gas, [balance, 1]);
      column(0, available, [balance, 1]);
      column(0.5, Infinity, [balance, -1], [power, 1], [store, -0.93]);
      column(0.5, Infinity, [balance, 1], [power, 1], [store, 1.07]);
      column(0, (step) => 4 * battery(step), [store, 1], [stores[(h + 1) % hours], -1]);
      column(3000, Infinity, [balance, 1]);
      return balance;
    });
  });
  const ring = balances.map((_, bus) => [bus, (bus + 1) % buses]);
  const chords = ring.filter(([bus]) => bus % 2 === 0 && bus < buses / 2).map(([bus]) => [bus, bus + (buses >> 1)]);
  for (const [from, to] of [...ring, ...chords]) {
    const size = capacity(250);
    for (let h = 0; h < hours; h++) {
      const limit = row({ rhs: size, below: Infinity });
      column(0.1, Infinity, [limit, 1], [balances[from][h], -1], [balances[to][h], 0.97]);
      column(0.1, Infinity, [limit, 1], [balances[to][h], -1], [balances[from][h], 0.97]);
    }
  }
  return sequenceOf(columns, rows, steps);
}

/** A master for stocks at ten depots of limited room. Each step brings five more cuts for each product into force. */
export function master(products) {
  const random = randomFrom(11);
  const steps = [0, 1, 2, 3, 4, 5];
  const rows = Array.from({ length: 10 }, () => ({ rhs: 0, below: Infinity }));
  const columns = [];
  for (let product = 0; product < products; product++) {
    const [cost, volume] = [random(2, 20), random(0.5, 2)];
    const means = rows.slice(0, 10).map(() => random(10, 100));
    const stocks = means.map((mean, depot) => ({ cost, upper: 3 * mean, entries: [[depot, volume]] }));
    const shortage = { cost: 1, upper: Infinity, entries: [] };
    for (const [depot, mean] of means.entries()) rows[depot].rhs += 0.95 * volume * mean;
    for (let cut = 0; cut < 5 * steps.length; cut++) {
      // A tangent to the sum of cost · mean · exp(1 − stock / mean).
      const points = means.map(() => 1 + 0.9 ** cut * random(-1, 1));
      const slopes = points.map((point) => cost * Math.exp(1 - point));
      const rhs = slopes.reduce((sum, slope, depot) => sum + slope * means[depot] * (1 + points[depot]), 0);
      for (const [depot, stock] of stocks.entries()) stock.entries.push([rows.length, slopes[depot]]);
      shortage.entries.push([rows.length, 1]);
      rows.push({ rhs, above: Infinity, below: (step) => (cut < 5 * (step + 1) ? 0 : Infinity) });
    }
    columns.push(...stocks, shortage);
  }
  return sequenceOf(columns, rows, steps);
}
