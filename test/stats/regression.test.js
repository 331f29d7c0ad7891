import { expect, it } from "vitest";
import { dot } from "../../src/model/algebra.js";
import { fitLeastSquares, studentizedResiduals } from "../../src/stats/regression.js";
import { expectNear, scipy } from "./scipy.js";

const variable = (name, values) => ({ name, values: Float64Array.from(values) });
const series = (name, value, count = 30) =>
  variable(
    name,
    Array.from({ length: count }, (_, i) => value(i)),
  );
const wiggle = series("y", (i) => Math.sin(i * i));

it.each(scipy.regressions)("fits $name as SciPy does", (known) => {
  const predictors = known.predictors.map((values, j) => variable(`z${j}`, values));
  const fit = fitLeastSquares(variable("y", known.response), predictors);
  for (const [j, row] of known.covariance.entries()) {
    expectNear(fit.coefficients[j], known.coefficients[j], 1e-8);
    expectNear(fit.standardErrors[j], Math.sqrt(row[j]), 1e-8);
    for (const [k, value] of row.entries())
      expectNear(fit.residualError ** 2 * dot(fit.factor[j], fit.factor[k]), value, 1e-7);
  }
  expect(fit.rSquared).toBeCloseTo(known.rSquared, 12);
  expect([...studentizedResiduals(fit, predictors)]).toEqual(
    known.studentized.map((value) => expect.closeTo(value, 7)),
  );
});

it("loses no accuracy to a predictor far from zero", () => {
  const near = fitLeastSquares(wiggle, [series("time", (i) => 60 * i)]);
  const far = fitLeastSquares(wiggle, [series("time", (i) => 1.7e9 + 60 * i)]);
  expectNear(far.coefficients[1], near.coefficients[1], 1e-12);
  expectNear(far.standardErrors[1], near.standardErrors[1], 1e-12);
});

it("gives an exact fit no error at all", () => {
  const predictors = [series("z", (i) => i / 7)];
  const fit = fitLeastSquares(
    series("y", (i) => 0.1 + (0.3 * i) / 7),
    predictors,
  );
  expect(fit).toMatchObject({ residualError: 0, rSquared: 1, standardErrors: [0, 0] });
  expect(studentizedResiduals(fit, predictors)).toEqual(new Float64Array(30));
});

it("names a constant predictor", () => {
  expect(() => fitLeastSquares(wiggle, [series("a", Math.cos), series("b", () => 0.1)])).toThrow(
    /"b" is constant \(0.1\)/,
  );
});

it("names collinear predictors, and only those", () => {
  const predictors = [
    series("a", Math.cos),
    series("b", Math.sqrt),
    series("c", (i) => 1e6 * i),
    series("d", (i) => 3 + 2 * Math.cos(i) - i),
  ];
  expect(() => fitLeastSquares(wiggle, predictors)).toThrow(/"d" is a linear function of "a" and "c", so/);
});
