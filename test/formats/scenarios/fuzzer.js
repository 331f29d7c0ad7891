// Mutates a model with its table, or a folder of scenarios. Each must give a sound model or a located error.
import { deepStrictEqual } from "node:assert";
import { mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { fixtureText } from "../smps/fixtures.js";
import { checkSound, mutate } from "../smps/fuzzer.js";
import { nonants, save, stall, stallFolder } from "./support.js";

const TABLE =
  "day, demand, order:stock, order:cost, sell:UP, budget, probability\na, 10, -1, 2, 9, 50, 0.25\nb, 30, -0.5, 3, 40, 60, 0.75\n";
const deep = (s) => [
  [
    `s${s}.lp`,
    stall(10 * s, { cost: s + 1, rows: `waste: spare + sell - order ${s ? "=" : ">="} 0`, bounds: `sell <= ${9 + s}` }),
  ],
  [`s${s}_nonants.json`, nonants(0.25, { ROOT: ["order"], [`ROOT_${s % 2}`]: ["sell"] })],
];
const { cor } = fixtureText("plant");
const SEEDS = [
  { files: { "m.lp": stall(), "t.csv": TABLE }, firstStage: "order*" },
  { files: { "m.lp": stall(), "t.csv": TABLE.replaceAll(",", ";").replaceAll(".", ",") }, firstStage: "order*" },
  { files: stallFolder() },
  { files: Object.fromEntries([0, 1, 2, 3].flatMap(deep)) },
  { files: { "a.mps": cor, "b.mps": cor }, firstStage: /^COLUMNS\n(?:[*].*\n|.*MARKER.*\n)*\s*(\S+)/m.exec(cor)[1] },
];

/** `api` holds `readModel` and `convert`. Throws at the first input that breaks the rule. */
export async function fuzzScenarios(api, scratch, { seed, count }) {
  const generator = xoroshiro128plus(seed);
  const below = (limit) => uniformInt(generator, 0, Math.max(0, limit - 1));
  const tally = { read: 0, refused: 0 };
  const [folder, to] = [join(scratch, "scenarios"), join(scratch, "converted")];
  for (let run = 0; run < count; run++) {
    const { files: clean, firstStage } = SEEDS[below(SEEDS.length)];
    const files = { ...clean };
    const words = Object.values(files).join(" ").split(/\s+/);
    for (let edits = 1 + below(2); edits > 0; edits--) {
      const name = Object.keys(files)[below(Object.keys(files).length)];
      files[name] = mutate(files[name], below, words);
    }
    for (const path of [folder, to]) rmSync(path, { recursive: true, force: true });
    mkdirSync(folder);
    save(folder, files);
    const [path, scenarios] = "t.csv" in files ? [join(folder, "m.lp"), join(folder, "t.csv")] : [folder];
    try {
      const model = await api
        .readModel(path, { firstStage, scenarios })
        .catch((error) => (error.name === "StodecError" && error.file ? undefined : Promise.reject(error)));
      tally[model ? "read" : "refused"]++;
      if (!model) continue;
      checkSound(model);
      await api.convert(model, { to });
      const shape = ({ matrix, sources }) => [
        matrix,
        sources.map(({ probabilities, values }) => [probabilities, values]),
      ];
      deepStrictEqual(shape(await api.readModel(to)), shape(model));
    } catch (cause) {
      throw new Error(`input ${run} of seed ${seed}:\n${Object.values(files).join("\n")}`, { cause });
    }
  }
  return tally;
}
