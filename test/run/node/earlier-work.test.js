import { expect, it } from "vitest";
import { readSmps } from "../../../src/index.js";
import { EarlierWork } from "../../../src/run/node/checkpoint/earlier.js";
import { modelDigest } from "../../../src/run/node/model-digest.js";
import { example } from "../../support/cli.js";

const model = await readSmps(example("newsvendor"));
const reversed = (fields) => Object.fromEntries(Object.entries(fields).reverse());

it("hashes a model alike in any layout, but not with a feature that it does not know", () => {
  const hash = (change) => modelDigest({ ...reversed(model), ...change }, "solve");
  expect(hash({ columns: model.columns.map(reversed), sets: [], isScaled: false })).toBe(modelDigest(model, "solve"));
  expect(hash({ sets: [[0, 1]] })).not.toBe(hash({}));
  expect(hash({ columns: model.columns.map((column) => ({ ...column, least: 1 })) })).not.toBe(hash({}));
});

it("names a replication by what it solves, not by where it starts", () => {
  const work = new EarlierWork(model, { fingerprint: { command: "solve" }, stored: [] });
  const draw = { seed: 1, sampling: "lhs", purpose: "replication", index: 0 };
  const name = (change) => work.nameOf({ kind: "sd", draw, start: { decision: [1] }, optimality: 1e-4, ...change });
  expect(name({ draw: reversed(draw), start: { decision: [2] }, optimality: 1e-5, later: undefined })).toBe(name({}));
  const others = [
    { draw: { ...draw, index: 1 } },
    { draw: { ...draw, seed: 2 } },
    { view: { kind: "cvar" } },
    { later: 1 },
  ];
  expect(new Set([{}, ...others].map(name)).size).toBe(5);
});
