// Mutates whole problems at random. Each input must give a sound model that can be split and inspected, or a located error.
import { ok, strictEqual } from "node:assert";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { xoroshiro128plus } from "pure-rand/generator/xoroshiro128plus";
import { FIXTURES, fixtureText } from "../smps/fixtures.js";
import { checkSound, mutate } from "../smps/fuzzer.js";
import { planted } from "./planted.js";

/** `api` holds `readModel`, `inspect` and `solvedAs`. Throws at the first input that breaks the rule. */
export async function fuzzWhole(api, folder, { seed, count }) {
  const generator = xoroshiro128plus(seed);
  const below = (limit) => uniformInt(generator, 0, Math.max(0, limit - 1));
  const plans = ["none", "star", "chain"].map((copies, k) => planted({ seed: k, blocks: 4, copies, spanning: k }));
  const seeds = [...plans, ...FIXTURES.map((name) => ({ text: fixtureText(name).cor }))];
  const tally = { read: 0, refused: 0 };
  const path = join(folder, "whole.lp");
  for (let run = 0; run < count; run++) {
    let { text, firstStage } = seeds[below(seeds.length)];
    const words = text.split(/\s+/);
    for (let edits = 1 + below(2); edits > 0; edits--) text = mutate(text, below, words);
    writeFileSync(path, Buffer.from(text, below(4) ? "utf8" : "latin1"));
    try {
      const model = await api
        .readModel(path, { firstStage: below(3) ? null : (firstStage?.flat().slice(below(2)) ?? "*1") })
        .catch((error) => (error.name === "StodecError" && error.file ? undefined : Promise.reject(error)));
      tally[model ? "read" : "refused"]++;
      if (!model) continue;
      checkSound(model);
      checkSound(api.solvedAs(model));
      strictEqual(new Set(model.whole.columnPlaces).size, model.columns.length);
      ok(api.inspect(model).blocks >= model.stages.length, "two stages mean several blocks");
    } catch (cause) {
      throw new Error(`input ${run} of seed ${seed}:\n${text}`, { cause });
    }
  }
  return tally;
}
