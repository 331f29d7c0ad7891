import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, it } from "vitest";
import { inspect } from "../../../src/api/inspect.js";
import { readModel, readSmps } from "../../../src/api/read.js";
import { mpsText } from "../../../src/formats/smps/write.js";
import { matrixOf, termsByColumn } from "../../../src/model/algebra.js";
import { extensiveForm } from "../../../src/model/rewriting/extensive.js";
import { Warnings } from "../../../src/model/warnings.js";
import { replicationSample } from "../../../src/sampling/sampler.js";
import { example } from "../../support/cli.js";
import { scratchFolder } from "../../support/scratch.js";
import { corpus, describeWithCorpus } from "../../support/shared.js";
import { planted } from "./planted.js";
import { NEWSVENDOR, read, saved } from "./support.js";

it("finds a planted first stage, with its copies and the rows that span its blocks", async () => {
  const folder = scratchFolder();
  const plans = fc.record({
    seed: fc.nat(),
    blocks: fc.integer({ min: 8, max: 20 }),
    copies: fc.constantFrom("none", "star", "chain"),
    spanning: fc.nat(2),
    integers: fc.boolean(),
    hasPrivate: fc.boolean(),
  });
  const property = fc.asyncProperty(plans, async (plan) => {
    const { text, firstStage, columns, rows } = planted(plan);
    const found = inspect(await readModel(saved(text, "m.lp", folder)));
    expect(found.blocks).toBe(plan.blocks);
    expect(found.whole.spanningRows).toHaveLength(plan.spanning);
    expect(found.whole.firstStage.map((name) => firstStage.findIndex((set) => set.includes(name))).sort()).toEqual([
      ...firstStage.keys(),
    ]);
    expect(found.whole.copies).toBe(firstStage.flat().length - firstStage.length);
    expect(found.firstStage.columns + found.secondStage.columns).toBe(columns.length);
    expect(found.firstStage.rows + found.secondStage.rows).toBe(rows.length);
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

/** Each scenario has hours that a store links, and the second capacity is of use in the given scenarios alone. */
function hours(scenarios, sunny) {
  const rows = [];
  for (let s = 0; s < scenarios; s++) {
    for (let t = 0; t < 12; t++) {
      rows.push(`p${s}_${t} + q${s}_${t} + e${s}_${t} - e${s}_${t + 1} >= 1`, `p${s}_${t} - wind <= 0`);
      if (t === 0 && sunny.includes(s)) rows.push(`q${s}_${t} - sun <= 0`);
    }
  }
  return `min\n wind + sun\nst\n${rows.map((row, i) => ` r${i}: ${row}`).join("\n")}\nend\n`;
}

it.each([[[0, 1, 2, 3, 4, 5, 6, 7]], [[1, 2, 5, 6]]])("keeps each scenario whole, with sun in %j", async (sunny) => {
  const found = inspect(await read(hours(8, sunny)));
  expect([found.whole.firstStage, found.blocks]).toEqual([["wind", "sun"], 8]);
});

/** The program with its rows and columns in another order and under other names. Column j becomes `C${places[j]}`. */
function disguised(program) {
  const shuffled = (items, seed) =>
    fc.sample(fc.shuffledSubarray([...items.keys()], { minLength: items.length }), { seed, numRuns: 1 })[0];
  const [columnOrder, rowOrder] = [shuffled(program.columns, 1), shuffled(program.rows, 2)];
  const rowPlaces = new Map(rowOrder.map((i, place) => [i, place]));
  const terms = termsByColumn(program);
  const line = (j) => terms[j].map(([i, value]) => [rowPlaces.get(i), value]).sort((a, b) => a[0] - b[0]);
  const columns = columnOrder.map((j, place) => ({ ...program.columns[j], name: `C${place}` }));
  const rows = rowOrder.map((i, place) => ({ ...program.rows[i], name: `R${place}` }));
  const text = [
    ...mpsText({ ...program, columns, rows, matrix: matrixOf(columnOrder.map(line)) }, new Warnings()),
  ].join("");
  return { text, firstStage: columns.filter(({ stage }) => stage === 0).map(({ name }) => name) };
}

describeWithCorpus("an extensive form with its rows and columns shuffled and renamed", () => {
  it.each([
    ["storm", 6],
    ["20", 6],
    ["ssn", 5],
    ["cap41", 4],
  ])("of %s is split into its %i scenarios", async (name, count) => {
    const model = await readSmps(join(corpus, name));
    const sample = replicationSample(model, { seed: 1, sampling: "lhs" }, 0, count);
    const { text, firstStage } = disguised(extensiveForm(model, sample));
    const found = inspect(await readModel(saved(text, "m.mps")));
    expect(found.whole.firstStage).toEqual(firstStage);
    expect(found.blocks).toBe(count * inspect(model).blocks);
  });
});

it("says when nothing splits a problem", async () => {
  const found = inspect(
    await read("max\n 3 x + 2 y + z\nst\n a: x + y + z <= 4\n b: x + 3 y <= 6\n c: x - z <= 3\nend\n"),
  );
  expect(found).toMatchObject({ stages: 1, blocks: 1, scenarios: null, whole: { firstStageFrom: "none" } });
  expect(found.warnings).toEqual([expect.stringContaining("no few columns split this problem")]);
});

it("takes the first stage by pattern or from a list, in a gzipped file", async () => {
  const path = saved(gzipSync(NEWSVENDOR), "m.lp.gz");
  for (const firstStage of ["o*d*r", ["order"], `@${saved("\uFEFF# bought early\r\norder\r\n\r\n", "names.txt")}`]) {
    const found = inspect(await readModel(path, { firstStage }));
    expect(found).toMatchObject({ blocks: 3, whole: { firstStageFrom: "option", firstStage: ["order"] } });
  }
});

it.each([
  ["ordr", 'matches no column. Did you mean "order"?'],
  ["oder*", 'Did you mean "order*"? It matches "order".'],
  ["sell", 'Did you mean "sell*"?'],
  ["order,sell1", "a word of its own"],
  ["order?", "matches no column"],
  ["*", "no second stage is left"],
  ["sell1", 'still joined by rows "stock2", "stock3", through column "order"'],
])("refuses the first stage %s", async (firstStage, message) => {
  await expect(read(NEWSVENDOR, { firstStage })).rejects.toThrow(message);
});

it("leaves a core with a time file beside it to SMPS, and refuses the options of other formats", async () => {
  const path = saved(NEWSVENDOR);
  await expect(readModel(path, { normalStddev: true })).rejects.toThrow("--normal-stddev does not apply");
  await expect(readModel(path, { sense: "up" })).rejects.toThrow("--sense must be min or max");
  expect((await readModel(path, { sense: "max" })).sense).toBe("max");
  saved("TIME\nPERIODS\n order budget ONE\n sell1 stock1 TWO\nENDATA\n", "m.tim", join(path, ".."));
  await expect(readModel(path)).rejects.toThrow("there is no stoch file");
  await expect(readModel(example("farmer"), { firstStage: "x" })).rejects.toThrow("--first-stage does not apply");
});
