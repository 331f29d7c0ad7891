import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, expect, test } from "vitest";
import { buildModel, evaluate, readModel, simulate, solve } from "../../../src/index.js";
import { Stream } from "../../../src/sampling/stream.js";

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "stodec-sof-"));
afterAll(() => fs.rmSync(folder, { recursive: true }));

const term = (variable, coefficient) => ({ variable, coefficient });
const atLeastZero = (name) => ({ function: { type: "Variable", name }, set: { type: "GreaterThan", lower: 0 } });
const price = { variable_1: "price", variable_2: "buy", coefficient: 1 };
const balance = [term("out", 1), term("in", -1), term("buy", -1), term("need", 1)];
const node = (cost, need, successors) => ({
  subproblem: "shop",
  realizations: [{ probability: 1, support: { price: cost, need } }],
  successors,
});

/** A stock that is bought at a price which follows a Markov chain. */
const shop = () => ({
  version: { major: 1, minor: 0 },
  root: { state_variables: { stock: 0 }, successors: { calm: 0.5, tense: 0.5 } },
  nodes: {
    calm: node(3, 0, { cheap: 0.9 }),
    tense: node(4, 0, { cheap: 0.1, dear: 0.8 }),
    cheap: node(2, 1),
    dear: node(10, 1),
  },
  subproblems: {
    shop: {
      state_variables: { stock: { in: "in", out: "out" } },
      random_variables: ["price", "need"],
      subproblem: {
        variables: ["in", "out", "buy", "price", "need"].map((name) => ({ name })),
        objective: {
          sense: "min",
          function: { type: "ScalarQuadraticFunction", constant: 1, affine_terms: [], quadratic_terms: [price] },
        },
        constraints: [
          atLeastZero("out"),
          atLeastZero("buy"),
          {
            function: { type: "ScalarAffineFunction", constant: 0, terms: balance },
            set: { type: "EqualTo", value: 0 },
          },
        ],
      },
    },
  },
});

function read(change = () => {}) {
  const [data, file] = [shop(), path.join(folder, "shop.sof.json")];
  change(data);
  fs.writeFileSync(file, JSON.stringify(data));
  return readModel(file);
}

test("a discounted Markov chain with a random start is solved and replayed, and other methods refuse it", async () => {
  const [model, policy, data] = [await read(), path.join(folder, "policy.json"), path.join(folder, "paths.csv")];
  const result = await solve(model, { policy, threads: 1 });
  // When calm it waits and pays 0.9 × 2; when tense it buys at 4. The constants add 1 + 0.9.
  expect(result.bound.mean).toBeCloseTo(0.5 * 1.8 + 0.5 * 4 + 1.9, 9);
  expect(result.objective.mean).toBeCloseTo(4.8, 9);
  expect(result.decision).toEqual({});
  fs.writeFileSync(data, "buy@2:objective,buy@3:objective\n3,2\n4,10\n");
  const { paths } = await simulate(model, { policy, data, threads: 1 });
  expect(paths).toEqual([expect.closeTo(3.7, 9), expect.closeTo(5.9, 9)]);
  for (const method of ["exact", "mean"]) await expect(solve(model, { method })).rejects.toThrow(/Markov chain/);
  await expect(evaluate(model, {})).rejects.toThrow(/Markov chain/);
});

/** Nodes with noise of their own, on paths of several lengths, whose successors' chances may sum to less than 1. */
function seededGraph(seed) {
  const stream = new Stream(seed, "policy graph", 0);
  const later = (from) => {
    const names = new Set([0, 1].map(() => from + stream.below(3)).filter((n) => n < 6));
    return Object.fromEntries([...names].map((n) => [`n${n}`, (4 - stream.below(2)) / 4 / names.size]));
  };
  const draw = (probability) => ({ probability, support: { price: 1 + stream.below(9), need: stream.below(5) } });
  const nodes = Array.from({ length: 6 }, (_, n) => [
    `n${n}`,
    { subproblem: "shop", realizations: (stream.below(2) ? [1] : [0.25, 0.75]).map(draw), successors: later(n + 1) },
  ]);
  return { root: { state_variables: { stock: 1 }, successors: later(0) }, nodes: Object.fromEntries(nodes) };
}

/** The optimum of one LP with a stock and a purchase for every history. */
async function unrolled({ root, nodes }) {
  const spec = { constant: 0, columns: [{ name: "stock", lower: 1, upper: 1 }], rows: [] };
  const visit = (successors, before, reached) => {
    for (const [to, chance] of Object.entries(successors)) {
      for (const { probability, support } of nodes[to].realizations) {
        const [weight, name] = [reached * chance * probability, `at${spec.rows.length}`];
        spec.constant += weight;
        spec.columns.push({ name }, { name: `buy ${name}`, cost: weight * support.price });
        const coefficients = { [before]: 1, [`buy ${name}`]: 1, [name]: -1 };
        spec.rows.push({ name: `need ${name}`, coefficients, type: "=", rhs: support.need });
        visit(nodes[to].successors, name, weight);
      }
    }
  };
  visit(root.successors, "stock", 1);
  spec.columns.push({ name: "nothing", stage: 1 });
  return (await solve(buildModel(spec), { method: "exact", threads: 1 })).objective.mean;
}

test("seeded policy graphs have the optimum of their unrolled LP", async () => {
  for (let seed = 0; seed < 10; seed++) {
    const graph = seededGraph(seed);
    const model = await read((data) => Object.assign(data, graph));
    const { bound, objective } = await solve(model, { method: "sddp", gap: 1e-6, threads: 1 });
    const optimum = await unrolled(graph);
    expect([bound.mean, objective.mean], `seed ${seed}`).toEqual([0, 1].map(() => expect.closeTo(optimum, 4)));
  }
});

test("a discounted line is an ordinary model", async () => {
  const model = await read((data) => Object.assign(data.root, { successors: { calm: 1 } }));
  expect((await solve(model, { method: "exact", threads: 1 })).objective.mean).toBeCloseTo(3.7, 9);
});

test("a cycle is refused, and a fault names its place", async () => {
  await expect(read((data) => Object.assign(data.nodes.dear, { successors: { tense: 0.5 } }))).rejects.toThrow(/cycle/);
  await expect(read((data) => delete data.nodes.dear.realizations[0].support.need)).rejects.toThrow(
    "nodes.dear.realizations[0].support.need is missing",
  );
  await expect(read((data) => delete data.subproblems.shop.subproblem.constraints)).rejects.toThrow(
    "subproblems.shop.subproblem.constraints is missing",
  );
  fs.writeFileSync(path.join(folder, "comma.sof.json"), '{\n"name": "shop",\n}');
  await expect(readModel(path.join(folder, "comma.sof.json"))).rejects.toThrow(/json:3: this is not valid JSON/);
});
