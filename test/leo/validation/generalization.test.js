import { expect, it } from "vitest";
import { advertisingTable } from "../../../scripts/leo-examples.js";
import { readTable } from "../../../src/formats/tables/table.js";
import { train } from "../../../src/leo/table/training.js";
import { covariancePenalty, drawBootstrap } from "../../../src/leo/validation/generalization.js";
import { Stream } from "../../../src/sampling/stream.js";
import { average, normalEquations } from "../support.js";

function trained(rows) {
  const table = readTable(advertisingTable(rows), { file: "", columns: ["sales", "TV", "radio"], spell: String });
  const split = { training: Int32Array.from(table.rows.keys()), validation: new Int32Array(0) };
  return train([{ name: "sales", predictors: [{ name: "TV" }, { name: "radio" }] }], table, split, false);
}

function penalty(training, objective, rowsPerResample) {
  const bootstrap = drawBootstrap(training, 1, rowsPerResample);
  return covariancePenalty(bootstrap, bootstrap.errors[0].map(objective));
}

it.each([30, 20_000])("is Mallows's 2pλ²σ²/n for a linear objective on %i rows", (rows) => {
  const training = trained(rows);
  const variance = average(training.responses[0].fit.residuals.map((residual) => residual ** 2));
  const mallows = (2 * 3 * 5 ** 2 * variance) / rows;
  expect(Math.abs(penalty(training, (error) => 7 + 5 * error, 100) / mallows - 1)).toBeLessThan(0.12);
});

it("agrees with the plain bootstrap for an objective with a kink", () => {
  const [rows, resamples] = [20, 8000];
  const training = trained(rows);
  const [{ predictors, fit }] = training.responses;
  const design = Array.from({ length: rows }, (_, i) => [1, ...predictors.map(({ values }) => values[i])]);
  const objective = (error) => Math.min(3 * error, 0.5);
  const stream = new Stream(9, "plain", 0);
  const draws = Array.from({ length: resamples }, () => {
    const errors = design.map(() => fit.residuals[stream.below(rows)]);
    const { predict } = normalEquations(design, errors);
    return design.map((z, i) => [objective(errors[i]), objective(predict(z))]);
  });
  const covariances = design.map((_, i) => {
    const over = (term) => average(draws.map((draw) => term(draw[i])));
    return over(([met, predicted]) => met * predicted) - over(([met]) => met) * over(([, predicted]) => predicted);
  });
  expect(Math.abs(penalty(training, objective, 1000) / (2 * average(covariances)) - 1)).toBeLessThan(0.06);
});

it("has no value where an error leaves no feasible recourse", () => {
  expect(penalty(trained(30), (error) => (error > 1 ? Number.NaN : error), 10)).toBeNull();
});
