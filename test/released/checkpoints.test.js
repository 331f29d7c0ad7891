// Checkpoints of other builds open. A replication's `seconds` show whether it was reused, since no two runs share them.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { buildModel, readSmps, solve, study } from "../../dist/index.js";
import { scratchFolder } from "../support/scratch.js";
import { CHECKPOINTS, INTERRUPTED } from "./commands.js";
import { copied, entriesOf, RELEASES, readJson, rewriteEntries, sha256 } from "./support.js";

const timesOf = ({ replications }) => replications.map(({ seconds }) => seconds);
const storedTimes = (checkpoint) => entriesOf(checkpoint).flatMap(({ result }) => JSON.parse(result).seconds ?? []);
const upgradeWarning = ({ warnings }) => warnings.find((text) => /another build/.test(text));

/** As if this build began each replication from other last digits than the one that wrote the entries. */
const withOtherKeys = (checkpoint) => rewriteEntries(checkpoint, (header) => ({ ...header, key: sha256(header.key) }));

/** As if the build that runs next were yet another one. */
function handedOn(checkpoint, change = {}) {
  rewriteEntries(checkpoint, ({ fingerprint, key, ...rest }) => ({
    ...rest,
    ...change,
    key: sha256(key),
    fingerprint: { ...fingerprint, build: `${fingerprint.build}0` },
  }));
}

/** Samples of a continuous law have different optima, and two solutions of one sample agree far better than this. */
function expectDistinctSamples({ replications }) {
  expect(new Set(replications.map(({ estimate }) => estimate.toPrecision(9))).size).toBe(replications.length);
}

/** The newsvendor's profit is 6x − (x − 50)²/25, and 525 at best. */
function expectNewsvendor({ status, decision: { ORDER }, objective, gap }) {
  const profit = 6 * ORDER - (ORDER - 50) ** 2 / 25;
  expect(status).toBe("converged");
  expect(Math.abs(objective.mean - profit)).toBeLessThan(3 * objective.halfWidth);
  expect(525 - profit).toBeLessThan(Math.min(gap.absolute, 5));
}

describe.each(RELEASES)("checkpoints of release $name", ({ folder }) => {
  async function opened(name, stored = name) {
    const [source, options] = CHECKPOINTS[name];
    const checkpoint = copied(join(folder, "checkpoints", stored), scratchFolder());
    const model = await readSmps(join(folder, source));
    const resume = (more, other = model) => solve(other, { ...options, threads: 1, checkpoint, ...more });
    return {
      checkpoint,
      resume,
      times: storedTimes(checkpoint),
      earlier: readJson(folder, "checkpoints", `${name}.json`),
    };
  }
  const KEYS = [
    ["as stored", () => {}],
    ["under keys that this build cannot make", withOtherKeys],
  ];

  describe.each(KEYS)("%s", (_, disguise) => {
    it.each(["sd", "saa"])("a finished run of %s is reused, and gives its decision", async (name) => {
      const { checkpoint, resume, times, earlier } = await opened(name);
      disguise(checkpoint);
      const result = await resume();
      expect(timesOf(result).sort()).toEqual(times.sort());
      expect(result.decision.ORDER).toBeCloseTo(earlier.decision.ORDER, 0);
      expectNewsvendor(result);
      expect(upgradeWarning(result)).toMatch(/4 of its replications were reused.*last digits may differ/);
    });

    it.each(INTERRUPTED)("an interrupted run of %s goes on, in this build and the next", async (name) => {
      const { checkpoint, resume, times } = await opened(name, `${name}-part`);
      disguise(checkpoint);
      const result = await resume();
      expect(timesOf(result).filter((time) => times.includes(time))).toHaveLength(2);
      expectDistinctSamples(result);
      expectNewsvendor(result);
      expect({ ...(await resume()), seconds: 0 }).toEqual({ ...result, seconds: 0 });

      handedOn(checkpoint);
      const next = await resume({ replications: 6 });
      expect(timesOf(next)).toEqual(expect.arrayContaining(timesOf(result)));
      expectDistinctSamples(next);
    });

    it("no sample counts twice, whichever replication is missing", async () => {
      for (let missing = 0; missing < 4; missing++) {
        const { checkpoint, resume, times } = await opened("saa");
        rmSync(entriesOf(checkpoint).find(({ result }) => JSON.parse(result).seconds === times[missing]).path);
        disguise(checkpoint);
        const result = await resume();
        expect(timesOf(result).filter((time) => times.includes(time))).toHaveLength(3);
        expectDistinctSamples(result);
      }
    });

    it("a run to a gap reuses its first round", async () => {
      const { checkpoint, resume } = await opened("saa-gap");
      disguise(checkpoint);
      const result = await resume();
      expectNewsvendor(result);
      expectDistinctSamples(result);
      expect(Number(/(\d+) of its replications were reused/.exec(upgradeWarning(result))[1])).toBeGreaterThanOrEqual(4);
    });
  });

  it("replications by HiGHS keep their places", async () => {
    const { resume, earlier } = await opened("saa-highs");
    expect(timesOf(await resume())).toEqual(timesOf(earlier));
  });

  it("replications with integers are done again", async () => {
    const { resume, times } = await opened("saa-integer");
    const result = await resume();
    // A truck is worth its 30 while the load exceeds the fleet's by a chance above 3/8, that is up to 112.5 tons.
    expect(result.decision.TRUCKS).toBe(11);
    expect(timesOf(result).filter((time) => times.includes(time))).toEqual([]);
    expect(upgradeWarning(result)).toMatch(/None of it was reused.*integer columns/);
  });

  it("an exact run is done again", async () => {
    const result = await (await opened("exact")).resume();
    expect(result.objective.mean).toBeCloseTo(-108_390, 2);
    expect(upgradeWarning(result)).toMatch(/None of it was reused/);
  });

  it("a study opens, and decides as a fresh one does", async () => {
    const [source, options] = CHECKPOINTS.study;
    const checkpoint = copied(join(folder, "checkpoints", "study"), scratchFolder());
    const run = (more) => study(join(folder, source), { ...options, threads: 1, ...more });
    const [resumed, fresh] = [await run({ checkpoint }), await run()];
    expect(upgradeWarning(resumed)).toBeDefined();
    expect(resumed.candidates).toHaveLength(fresh.candidates.length);
    for (const [at, { decision }] of fresh.candidates.entries()) {
      for (const [name, value] of Object.entries(decision)) {
        expect(Math.abs(resumed.candidates[at].decision[name] - value)).toBeLessThanOrEqual(0.1 * Math.abs(value));
      }
    }
  });

  it("other settings, or another model, are refused", async () => {
    const { checkpoint, resume } = await opened("saa");
    const before = entriesOf(checkpoint);
    await expect(resume({ seed: 2 })).rejects.toThrow(/--seed was 1 and is now 2/);
    await expect(resume({ samples: 51 })).rejects.toThrow(/--samples was 50 and is now 51/);
    await expect(resume({ cvar: 0.9 })).rejects.toThrow(/--cvar was not set/);
    await expect(resume({ method: "sd" })).rejects.toThrow(/--method was saa and is now sd/);
    await expect(resume({}, await readSmps(join(folder, "models", "trucks")))).rejects.toThrow(/its model was/);
    expect(entriesOf(checkpoint)).toEqual(before);
  });

  it("a run whose method is now chosen otherwise is done again", async () => {
    const { resume, times } = await opened("saa");
    const result = await resume({ method: "auto", samples: null });
    expectNewsvendor(result);
    expect(timesOf(result).filter((time) => times.includes(time))).toEqual([]);
  });

  it("a model with other data is solved afresh, and then owns the folder", async () => {
    const { resume, times } = await opened("saa");
    const files = copied(join(folder, "models", "newsvendor"), scratchFolder());
    const core = join(files, "newsvendor.cor");
    writeFileSync(core, readFileSync(core, "utf8").replace("-4 ", "-6 "));
    const result = await resume({}, await readSmps(files));
    // At a cost of 6, the best order is the median.
    expect(Math.abs(result.decision.ORDER - 100)).toBeLessThan(3);
    expect(timesOf(result).filter((time) => times.includes(time))).toEqual([]);
    expect(upgradeWarning(result)).toMatch(/None of it was reused.*data have changed/);
    await expect(resume()).rejects.toThrow(/data have changed/);
  });
});

describe("checkpoints of this build, in another", () => {
  const shop = ({ integer = false, unit = 1, quadratic, rare = [] } = {}) =>
    buildModel({
      columns: [
        { name: "stock", cost: 1, upper: 200, integer },
        { name: "rush", stage: 1, cost: 3 },
        { name: "bulk", stage: 1, cost: 4 * unit },
      ],
      rows: [{ name: "demand", coefficients: { stock: 1, rush: 1, bulk: unit }, type: ">=" }],
      quadratic,
      random: [{ row: "demand", law: { kind: "uniform", low: 50, high: 150 } }, ...rare],
    });
  const SAA = { method: "saa", samples: 10, replications: 3, evalSamples: 64, threads: 1 };

  async function reusedAfter(model, options, change) {
    const checkpoint = scratchFolder();
    const first = await solve(model, { ...options, checkpoint });
    handedOn(checkpoint, change);
    const again = await solve(model, { ...options, checkpoint });
    const reused = timesOf(again).filter((time, at) => time === timesOf(first)[at]).length;
    return { reused, all: first.replications.length, warning: upgradeWarning(again) };
  }

  it.each([
    ["sd", shop(), { method: "sd", tolerance: "loose", replications: 3, threads: 1 }],
    ["integers", shop({ integer: true }), SAA],
    ["CVaR", shop(), { ...SAA, cvar: 0.8 }],
    ["the last round to a gap", shop(), { ...SAA, evalSamples: null, sampling: "iid", gap: 0.02 }],
  ])("keep every replication in its place: %s", async (_, model, options) => {
    const { reused, all } = await reusedAfter(model, options);
    expect(reused).toBe(all);
  });

  it.each([
    [/integer columns/, shop({ integer: true }), 0],
    [/quadratic/, shop({ quadratic: [{ columns: ["rush", "rush"], value: 1 }] }), 0],
    [/very small/, shop({ unit: 1e-12 }), 0],
    [/rare outcomes/, shop({ rare: [{ constant: true, values: [0, -1e6], probabilities: [0.9999, 0.0001] }] }), 0],
    [/a later one/, shop(), 1e6],
  ])("are done again where their edition is in doubt: %s", async (reason, model, edition) => {
    expect(await reusedAfter(model, SAA, { edition })).toEqual({
      reused: 0,
      all: 3,
      warning: expect.stringMatching(reason),
    });
  });
});
