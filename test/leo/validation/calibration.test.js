// A small run of bench/leo-calibration.js, which gives the figures in the manual.
import { expect, it } from "vitest";
import { CASES, rejections } from "../../../bench/leo-calibration.js";

const named = (name) => CASES.find((planted) => planted.name === name);

it("seldom rejects EAE on data that follows it, and notices a planted shift", async () => {
  expect((await rejections(named("Fixed split, no change"), 20)).either).toBeLessThanOrEqual(4);
  expect((await rejections(named("Fixed split, sales 1σ lower"), 5)).either).toBe(5);
});
