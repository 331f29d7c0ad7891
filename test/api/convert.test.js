import { spawnSync } from "node:child_process";
import { linkSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it } from "vitest";
import { convert } from "../../src/api/convert.js";
import { readSmps } from "../../src/api/read.js";
import { buildModel } from "../../src/model/building/build.js";
import { replicationSample } from "../../src/sampling/sampler.js";
import { essence, fixturePath, fixtureText, saveTexts } from "../formats/smps/fixtures.js";
import { modelSpecs } from "../formats/smps/generated.js";
import { readListed, refusal } from "../formats/smps/support.js";
import { scratchFolder } from "../support/scratch.js";
import { describeIfPresent, describeWithCorpus, readCorpusList } from "../support/shared.js";

async function copyOf(model, options) {
  const to = scratchFolder();
  await convert(model, { to, ...options });
  return readSmps(to);
}

it("writes any model so that it reads back the same, bit for bit", async () => {
  const roundTrip = fc.asyncProperty(modelSpecs, async (spec) => {
    const model = buildModel(spec);
    expect(essence(await copyOf(model))).toEqual(essence(model));
  });
  await fc.assert(roundTrip, { seed: 3, numRuns: 200, endOnFailure: true });
});

it("replaces blanks in names without a collision, and keeps the old names as labels", async () => {
  const copy = await copyOf(buildModel({ columns: [{ name: "A B" }, { name: "A_B" }] }));
  expect(copy.columns.map(({ name, label }) => [name, label])).toEqual([
    ["A_B1", "A B"],
    ["A_B", undefined],
  ]);
});

it("does not let an older file of symbols name the new columns", async () => {
  const to = scratchFolder();
  await convert(buildModel({ columns: [{ name: "X", label: "old" }] }), { to });
  await convert(buildModel({ columns: [{ name: "X" }] }), { to });
  expect((await readSmps(to)).columns[0].label).toBeUndefined();
});

it("writes the first replication's sample as one block", async () => {
  const model = await readSmps(fixturePath("plant"));
  const copy = await copyOf(model, { samples: 50, seed: 7, sampling: "iid", relax: true });
  expect(copy.sources).toHaveLength(1);
  expect(copy.sources[0].values).toEqual(replicationSample(model, { seed: 7, sampling: "iid" }, 0, 50).values);
  expect([...copy.sources[0].probabilities]).toEqual(Array(50).fill(0.02));
  expect(copy.columns.some(({ integer }) => integer)).toBe(false);
});

it("never overwrites its input, even through a link", async () => {
  const texts = fixtureText("tree");
  const folder = saveTexts(scratchFolder(), texts);
  const model = await readSmps(folder);
  const other = scratchFolder();
  symlinkSync(folder, join(other, "alias"));
  symlinkSync(join(folder, "m.sto"), join(other, "soft.mps"));
  linkSync(join(folder, "m.tim"), join(other, "hard.mps"));
  const targets = [
    { to: folder },
    { to: join(other, "alias") },
    ...["soft.mps", "hard.mps"].map((name) => ({ extensive: join(other, name) })),
  ];
  for (const target of targets) {
    expect((await refusal(convert(model, { ...target, relax: true }))).message).toMatch(/never overwrites its input/);
  }
  for (const [extension, text] of Object.entries(texts))
    expect(readFileSync(join(folder, `m.${extension}`), "utf8")).toBe(text);
});

it.each([
  ["plant", { extensive: "e.mps" }, /too large/],
  ["plant", { samples: 100_000_000 }, /limits on a stoch file/],
  ["tree", { samples: 10 }, /needs two stages/],
  ["tree", { extensive: "none/e.mps" }, /no folder/],
  ["tree", { extensive: "out/tree.cor" }, /two of the outputs/],
  ["tree", { extensive: "e.lp" }, /plain MPS/],
  ["tree", { sample: 10 }, /Did you mean "samples"/],
])("writes nothing of %s with %j", async (name, options, cause) => {
  const folder = scratchFolder();
  const paths = { to: join(folder, "out"), extensive: options.extensive && join(folder, options.extensive) };
  expect((await refusal(convert(await readSmps(fixturePath(name)), { ...options, ...paths }))).message).toMatch(cause);
  expect(readdirSync(folder)).toEqual([]);
});

async function clpOptimum(model) {
  const extensive = join(scratchFolder(), "extensive.mps");
  await convert(model, { extensive });
  const { stdout } = spawnSync("clp", [extensive, ...(model.sense === "max" ? ["-max"] : []), "-solve"], {
    encoding: "utf8",
  });
  expect(stdout).not.toMatch(/error|Bad image|No match/);
  return Number(/Optimal objective (\S+)/.exec(stdout)[1]);
}

describeIfPresent(!spawnSync("clp", ["-quit"]).error, "CLP", "native CLP", () => {
  it("finds the optimum of a maximisation with a constant, ranges and every kind of bound", async () => {
    const model = buildModel({
      sense: "max",
      constant: 100,
      columns: [
        { name: "a", cost: 1, lower: -Infinity, upper: -2 },
        { name: "n", cost: 1, integer: true },
        { name: "long ".repeat(50), cost: 1, lower: 3, upper: 3 },
        { name: "y", stage: 1, cost: -1, lower: -Infinity },
      ],
      rows: [
        { name: "c", coefficients: { n: 1 }, type: "<=", rhs: 7 },
        { name: "r", coefficients: { y: 1 }, type: "<=", range: 10 },
      ],
      random: [{ row: "r", values: [0, 4], probabilities: [0.25, 0.75] }],
    });
    // y = rhs − 10, whose mean is −7.
    expect(await clpOptimum(model)).toBeCloseTo(100 - 2 + 7 + 3 + 7, 7);
  });

  describeWithCorpus("on the corpus", () => {
    const small = readCorpusList("reference.json").filter(
      (listed) => listed.optimumKind === "exact" && listed.log10Scenarios < 3 && !listed.quadratic,
    );
    it.each(
      small.filter(({ integer, relaxedOptimum }) => relaxedOptimum !== null || integer.first + integer.second === 0),
    )("finds the listed optimum of $name", async (listed) => {
      const optimum = await clpOptimum(await readListed(listed));
      expect(Math.abs(optimum / (listed.relaxedOptimum ?? listed.optimum) - 1)).toBeLessThan(1e-6);
    });
  });
});
