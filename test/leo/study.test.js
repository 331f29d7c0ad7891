import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, it } from "vitest";
import { readSmps, solve, study } from "../../dist/index.js";
import { advertisingTable } from "../../scripts/leo-examples.js";
import { scratchFolder } from "../support/scratch.js";
import {
  average,
  bestOnBudget,
  byName,
  editedStudy,
  forecast,
  leoExample,
  normalEquations,
  profitUnderNormal,
  rowsOf,
  wyndorProfit,
} from "./support.js";

const NAMES = ["DF/LP", "NDU/SD", "NDC/SD", "EAE/SAA", "EAE/SD"];
const QUICK = { replications: 2, tolerance: "loose", evalSamples: 200, threads: 1 };
const SPLIT = { validation: { trainRows: 120 } };

const markets = rowsOf(leoExample("wyndor", "advertising.csv"));
const fitOn = (rows) =>
  normalEquations(
    rows.map(([, tv, radio]) => [1, tv, radio]),
    rows.map((row) => row[3]),
  );
const residualsOf = (fit, rows) => rows.map(([, tv, radio, sales]) => sales - fit.predict([1, tv, radio]));
const profits = (fit, x, errors) => errors.map((error) => wyndorProfit(x, fit.predict([1, x.X1, x.X2]) + error));
const sampleVariance = (values, mean = average(values)) =>
  values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
const timeless = ({ seconds: _, ...result }) => result;

describe("predictors that are decisions", () => {
  const [training, held] = [markets.slice(0, 120), markets.slice(120)];
  const fit = fitOn(training);

  it("tests each candidate on its own errors, and compares all on the held-out residuals", async () => {
    const result = await study(editedStudy("wyndor", SPLIT), QUICK);
    expect(result.candidates.map(({ name }) => name)).toEqual(NAMES);
    expect(result).toEqual(JSON.parse(JSON.stringify(result)));
    const best = Math.max(...result.candidates.map(({ validated }) => validated.mean));
    for (const { name, decision, validated, tests, optimizationError, optimality } of result.candidates) {
      const common = profits(fit, decision, residualsOf(fit, held));
      expect(validated.mean, name).toBeCloseTo(average(common), 8);
      // 1.99045 is Student's 97.5% point on 79 degrees of freedom.
      expect(validated.halfWidth).toBeCloseTo(1.99045 * Math.sqrt(sampleVariance(common) / 80), 4);
      expect(optimizationError).toBeCloseTo(best - validated.mean, 7);
      expect(optimality !== null).toBe(name.endsWith("/SD"));

      const product = (a, b) =>
        fit.covariance
          .flatMap((row, j) => row.map((value, k) => (name === "NDC/SD" || j === k ? a[j] * value * b[k] : 0)))
          .reduce((sum, term) => sum + term);
      const carried = ([, tv, radio]) =>
        name.startsWith("ND")
          ? product([1, decision.X1, decision.X2], [1, tv, radio]) / product([1, tv, radio], [1, tv, radio])
          : 1;
      const errorsOf = (rows) => residualsOf(fit, rows).map((residual, i) => residual * carried(rows[i]));
      const own = profits(fit, decision, name === "DF/LP" ? training.map(() => 0) : errorsOf(training));
      const met = profits(fit, decision, errorsOf(held));
      const t = (average(own) - average(met)) / Math.sqrt(sampleVariance(own) / 120 + sampleVariance(met) / 80);
      expect(tests.t.statistic, name).toBeCloseTo(t, 6);
      expect(tests.f?.statistic ?? 0, name).toBeCloseTo(sampleVariance(own) / sampleVariance(met), 6);
    }
  });

  it("exports models that solve to each error model's optimum", async () => {
    const folder = join(scratchFolder(), "new", "models");
    const result = await study(editedStudy("wyndor", SPLIT), { ...QUICK, export: folder });
    const optima = {
      DF: bestOnBudget((x) => profits(fit, x, [0])[0]),
      NDU: bestOnBudget((x) => profitUnderNormal(fit, false, x)),
      NDC: bestOnBudget((x) => profitUnderNormal(fit, true, x)),
      EAE: bestOnBudget((x) => average(profits(fit, x, residualsOf(fit, training)))),
    };
    expect(result.exported).toHaveLength(15);
    for (const name of NAMES) {
      const model = await readSmps(join(folder, name.replace("/", "-")));
      const { objective } = await solve(model, { evalSamples: 20_000, threads: 1 });
      expect(model.warnings).toEqual([]);
      expect(objective.mean, name).toBeCloseTo(optima[name.split("/")[0]], name.startsWith("ND") ? 1.7 : 5);
    }
  });

  it("validates each row once in the folds, and refits on all rows", async () => {
    const result = await study(leoExample("wyndor"), QUICK);
    const all = fitOn(markets);
    expect(Object.values(result.regression.sales.coefficients)).toEqual(
      all.coefficients.map((value) => expect.closeTo(value, 9)),
    );
    const { decision, estimated, validated, folds, tests } = byName(result)["EAE/SAA"];
    const value = (x) => average(profits(all, x, residualsOf(all, markets)));
    expect([estimated, value(decision)]).toEqual(Array(2).fill(expect.closeTo(bestOnBudget(value), 5)));
    expect(validated.samples).toBe(200);
    expect(validated.mean).toBeCloseTo(average(folds.map((fold) => fold.validatedMean)), 9);
    expect(new Set(folds.map((fold) => fold.decision.X1)).size).toBe(5);
    expect(tests.t.p).toBe(Math.min(1, 2 * folds.map((fold) => fold.tests.t.p).sort((a, b) => a - b)[2]));
    expect(byName(result)["DF/LP"].tests.t.rejected).toBe(true);
  });

  it("shuffles the folds by the seed alone", async () => {
    const file = editedStudy("wyndor", { validation: { folds: 2 } });
    const result = await study(file, QUICK);
    expect(timeless(await study(file, { ...QUICK, threads: 2 }))).toEqual(timeless(result));
    expect(byName(await study(file, { ...QUICK, seed: 2 }))["DF/LP"].folds).not.toEqual(byName(result)["DF/LP"].folds);
  });

  it("warns of a decision outside the data", async () => {
    const small = (text) =>
      text
        .split("\n")
        .filter((line) => !(Number(line.split(",")[1]) > 150))
        .join("\n");
    const { warnings } = await study(
      editedStudy("wyndor", { validation: { trainRows: 60 } }, { "advertising.csv": small }),
      QUICK,
    );
    expect(warnings).toContainEqual(expect.stringMatching(/decision for "TV" \(1[5-9].* in DF\/LP.*outside the range/));
  });

  it("adds the fitted effect to a coefficient that the core has, and says so", async () => {
    const core = (text) => text.replace("X1        MIX       1", "X1 MIX 1 DEMAND 0.002");
    const result = await study(editedStudy("wyndor", SPLIT, { "wyndor.cor": core }), QUICK);
    const { decision } = byName(result)["DF/LP"];
    expect(forecast(result.regression.sales.coefficients, decision) - 0.002 * decision.X1).toBeCloseTo(16, 5);
    expect(result.warnings).toContainEqual(expect.stringMatching(/"X1" already has a coefficient in row "DEMAND"/));
  });
});

describe("predictors that are only context", () => {
  const days = rowsOf(leoExample("inventory", "demand.csv")).slice(0, 300);
  const design = days.map(([, temperature, weekend]) => [1, temperature, weekend]);
  const fits = [3, 4].map((column) =>
    normalEquations(
      design,
      days.map((day) => day[column]),
    ),
  );
  const tomorrow = [1, 26, 1];
  const demands = days.map((day, i) =>
    fits.map((fit, r) => fit.predict(tomorrow) + day[3 + r] - fit.predict(design[i])),
  );

  it("stocks the newsvendor's quantiles, and keeps each day's two errors together", async () => {
    const folder = scratchFolder();
    const result = await study(
      editedStudy("inventory", { validation: { trainRows: 300 }, candidates: ["DF", "NDC", "EAE/SAA"] }),
      {
        ...QUICK,
        export: folder,
      },
    );
    const quantile = (r, share) => demands.map((day) => day[r]).sort((a, b) => a - b)[Math.ceil(300 * share) - 1];
    const near = (value) => expect.closeTo(value, 3);
    expect(byName(result)["EAE/SAA"].decision).toEqual({
      ICE: near(quantile(0, 5 / 6.2)),
      LEMON: near(quantile(1, 3.4 / 4.1)),
    });
    expect(byName(result)["DF/LP"].decision).toEqual({
      ICE: near(fits[0].predict(tomorrow)),
      LEMON: near(fits[1].predict(tomorrow)),
    });
    expect(result.ranking.at(-1)).toBe("DF/LP");

    const { sources } = await readSmps(join(folder, "EAE-SAA"));
    expect(sources).toHaveLength(1);
    expect([...sources[0].values]).toEqual(demands.flat().map(near));

    // A known predictor's share of the uncertainty goes into the right-hand side: its variance is zᵀΣz.
    const [{ coefficients, drivers }] = (await readSmps(join(folder, "NDC-SD"))).sources;
    const variance = fits[0].covariance
      .flatMap((row, j) => row.map((value, k) => tomorrow[j] * value * tomorrow[k]))
      .reduce((sum, term) => sum + term);
    expect(coefficients[0] ** 2 * drivers[0].variance).toBeCloseTo(variance, 8);
  });

  it("warns of a context value outside the data", async () => {
    const { warnings } = await study(
      editedStudy("inventory", {
        validation: { trainRows: 360 },
        candidates: ["DF"],
        context: { temperature: 50, weekend: 0 },
      }),
      QUICK,
    );
    expect(warnings.filter((warning) => warning.includes("context"))).toEqual([
      expect.stringMatching(/50 of "temperature" is outside/),
    ]);
  });

  it("counts the outcomes that a decision cannot meet, and prefers the decision that fails least", async () => {
    const noRestocking = (text) => text.replace(/.*ICESHORT.*\n/, "");
    const files = { "kiosk.cor": noRestocking, "kiosk.tim": (text) => text.replace("ICESHORT", "ICELEFT") };
    const changes = { validation: { trainRows: 300 }, candidates: ["DF", "EAE/SAA"] };
    const result = await study(editedStudy("inventory", changes, files), QUICK);
    // DF stocks the forecast, and EAE adds the largest training residual.
    const errors = rowsOf(leoExample("inventory", "demand.csv")).map(
      (day) => day[3] - fits[0].predict([1, day[1], day[2]]),
    );
    const beyond = (margin) => errors.slice(300).filter((error) => error > margin).length;
    expect(result.candidates.map(({ validated }) => [validated.samples, validated.infeasible])).toEqual([
      [65, beyond(0)],
      [65, beyond(Math.max(...errors.slice(0, 300)))],
    ]);
    expect(result.gain).toBeNull();
    const { validated, optimizationError } = byName(result)["DF/LP"];
    expect([validated.mean, validated.predictionInterval, optimizationError]).toEqual([null, null, null]);
    expect(result.warnings).toContainEqual(
      expect.stringContaining(`DF/LP has no feasible recourse in ${validated.infeasible} of 65`),
    );
    expect(result.recommended).toMatch(/^EAE/);
  });

  it("solves an integer program by SAA, or by SD once it is relaxed", async () => {
    const file = editedStudy(
      "inventory",
      { validation: { trainRows: 360 }, candidates: ["DF", "NDU", "NDC", "EAE"] },
      { "kiosk.cor": (text) => text.replace("ENDATA", "BOUNDS\n UI BOUND ICE 500\nENDATA") },
    );
    const result = await study(file, { ...QUICK, samples: 30 });
    expect(result.candidates.map(({ name }) => name)).toEqual(["DF/LP", "NDU/SAA", "NDC/SAA", "EAE/SAA"]);
    expect(result.candidates.every(({ decision }) => Number.isInteger(decision.ICE))).toBe(true);
    expect((await study(file, { ...QUICK, relax: true })).candidates.map(({ name }) => name)).toEqual(NAMES);
  });
});

describe("outliers", () => {
  const spiked = (rows) => ({
    "advertising.csv": () =>
      advertisingTable(200, 5, (row, error) => (rows.includes(row + 1) ? 40 + row / 4 : error / 4)),
  });

  it("are reported, and removed only on request and only from training", async () => {
    const kept = await study(editedStudy("wyndor", SPLIT, spiked([7, 150])), QUICK);
    expect(kept.outliers).toEqual({
      rows: [expect.objectContaining({ row: 7, line: 9, response: "sales", removed: false })],
    });

    const file = editedStudy("wyndor", { ...SPLIT, outliers: "remove" }, spiked([7, 150]));
    const { regression, outliers, candidates } = await study(file, QUICK);
    const rest = rowsOf(join(dirname(file), "advertising.csv")).filter(([row]) => row <= 120 && row !== 7);
    expect(Object.values(regression.sales.coefficients)).toEqual(
      fitOn(rest).coefficients.map((value) => expect.closeTo(value, 9)),
    );
    expect(candidates[0].validated.samples).toBe(80);
    expect(outliers.chiSquare.sales.before).toEqual(kept.errors.sales.chiSquare);
    expect(outliers.chiSquare.sales.after).not.toEqual(outliers.chiSquare.sales.before);
  });

  it("are removed from at most 5% of the rows, the furthest first", async () => {
    const rows = [10, 20, 30, 40, 50, 60, 70];
    const { outliers, regression } = await study(
      editedStudy("wyndor", { ...SPLIT, outliers: "remove" }, spiked(rows)),
      QUICK,
    );
    expect(outliers.rows.map(({ removed }) => removed)).toEqual([true, true, true, true, true, true, false]);
    expect(regression.sales.rows).toBe(114);
  });
});

it("gives all candidates one decision when the fit is exact", async () => {
  const exact = () =>
    `TV,radio,sales\n${markets.map(([, tv, radio]) => [tv, radio, 3 + tv / 20 + radio / 5]).join("\n")}`;
  const result = await study(editedStudy("wyndor", SPLIT, { "advertising.csv": exact }), QUICK);
  // Sales of 16 cost least at X1 = 180 and X2 = 20.
  for (const { validated, tests } of result.candidates) {
    expect(validated.mean).toBeCloseTo(44, 3);
    expect(tests).toEqual({ t: { statistic: 0, p: 1, rejected: false }, f: null, chiSquare: null });
  }
  expect(result.warnings).toContainEqual(expect.stringContaining('fits "sales" exactly'));
});

it("leaves out a candidate whose model is infeasible, and fails when all are", async () => {
  const needing = (sales) => ({
    "wyndor.cor": (text) => text.replace("ENDATA", ` LO BOUND B 12\n LO BOUND A ${sales - 12}\nENDATA`),
  });
  const result = await study(editedStudy("wyndor", SPLIT, needing(15.5)), QUICK);
  expect(result.unsolved.map(({ name }) => name)).toEqual(expect.arrayContaining(["EAE/SAA"]));
  expect(byName(result)["DF/LP"]).toBeDefined();
  await expect(study(editedStudy("wyndor", SPLIT, needing(30)), QUICK)).rejects.toMatchObject({
    kind: "infeasible",
    message: expect.stringMatching(/No candidate has a decision/),
  });
});

it("keeps the finished candidates when it is stopped", async () => {
  const controller = new AbortController();
  const onProgress = ({ done, total }) => total === 30 && done === 14 && controller.abort();
  const result = await study(leoExample("wyndor"), { ...QUICK, signal: controller.signal, onProgress });
  expect(result).toMatchObject({ status: "interrupted", recommended: "EAE/SAA", ranking: ["EAE/SAA", "DF/LP"] });
  expect(result.message).toContain("Not finished: NDU/SD, NDC/SD, EAE/SD");
  expect(await study(leoExample("wyndor"), { timeLimit: 1e-6 })).toMatchObject({
    status: "limit",
    recommended: null,
    candidates: [],
  });
});

it("takes any name for a column", async () => {
  const file = editedStudy(
    "wyndor",
    {},
    { "advertising.csv": (text) => text.replace("TV,radio,sales", "__proto__,constructor,toString") },
  );
  const responses = '[{"column": "toString", "row": "DEMAND", "predictors": ["__proto__", "constructor"]}]';
  const paths =
    '"data": "advertising.csv", "core": "wyndor.cor", "time": "wyndor.tim", "validation": {"trainRows": 120}';
  writeFileSync(file, `{${paths}, "responses": ${responses}, "decisions": {"__proto__": "X1", "constructor": "X2"}}`);
  const { regression } = await study(file, QUICK);
  const [intercept, tv, radio] = fitOn(markets.slice(0, 120)).coefficients.map((value) => expect.closeTo(value, 9));
  expect(Object.entries(regression.toString.coefficients)).toEqual([
    ["intercept", intercept],
    ["__proto__", tv],
    ["constructor", radio],
  ]);
});
