import { expect, it } from "vitest";
import { Master } from "../../../src/methods/benders/master.js";
import { sparseMatrix } from "../../../src/model/algebra.js";

// Each group pays the highest of some tangents to exp(−x/size), and one row limits the sum of all x.
it("proves the optimum of a wide master with one binding row to nine digits, without the simplex", async () => {
  const sizes = Float64Array.from({ length: 400 }, (_, j) => 50 + (j % 37));
  const points = [0.2, 0.6, 0.9, 1, 1.1, 1.5, 2];
  // At x = size every group has the slope −1/e, so that point is optimal, and lies on a face with many others.
  const room = sizes.reduce((sum, size) => sum + size);
  const region = {
    cost: sizes.map(() => 0),
    lower: sizes.map(() => 0),
    upper: sizes.map(() => Infinity),
    byRow: sparseMatrix(1, (_, add) => sizes.map((_, j) => add(j, 1))),
    rowLower: Float64Array.of(-Infinity),
    rowUpper: Float64Array.of(room),
  };
  const groups = Array.from(sizes, (_, j) => ({ reach: Int32Array.of(j), count: 0, records: new Float64Array(0) }));
  const master = new Master({ pause() {}, shouldStop: () => false }, region, groups, sizes);
  for (const point of points) {
    const x = sizes.map((size) => point * size);
    for (const [j, group] of groups.entries()) {
      const cut = Float64Array.of(sizes[j] * Math.exp(-point), -Math.exp(-point));
      master.add(group, x, { cut, hasTheta: true, pass: 0, instance: -1 });
    }
  }
  const box = { lower: region.lower, upper: sizes.map((size) => 3 * size) };
  const { value, proof } = await master.interior({ box, centre: sizes, sizes }, (value) => 1e-10 * value);
  expect(value / (room / Math.E)).toBeCloseTo(1, 9);
  expect(proof.bound / (room / Math.E)).toBeCloseTo(1, 9);
});
