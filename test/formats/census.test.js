import { join } from "node:path";
import { expect, it } from "vitest";
import { lpCensus, mpsCensus, stochCensus } from "../../src/formats/common/census.js";
import { scanLines } from "../../src/formats/common/line.js";
import { readCore } from "../../src/formats/smps/read.js";
import { Warnings } from "../../src/model/warnings.js";
import { scratchFolder } from "../support/scratch.js";
import { fixtureText, saveTexts } from "./smps/fixtures.js";

// The counts are by hand, from the fixtures.
it.each([
  ["plant", mpsCensus, { rows: 5, columns: 5, "quadratic terms": 1, realisations: 2, "random entries": 7 }],
  ["pysp", lpCensus, { rows: 3, columns: 3, realisations: 2, "random entries": 4 }],
  ["tree", mpsCensus, { rows: 2, columns: 3, realisations: 4, "random entries": 2 }],
])("counts what %s holds without reading it", async (fixture, coreCensus, expected) => {
  const folder = saveTexts(scratchFolder(), fixtureText(fixture));
  const [cor, sto] = [join(folder, "m.cor"), join(folder, "m.sto")];
  const counts = {};
  const check = (_, what, before) => Object.assign(counts, { [what]: before + 1 });
  await scanLines(cor, new Warnings(), coreCensus(check));
  await scanLines(sto, new Warnings(), stochCensus(await readCore(cor), check));
  expect(counts).toEqual(expected);
});
