// The long run of the readers' fuzzer: node bench/fuzz.js [COUNT] [SEED], after a build.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { convert, inspect, readDecision, readModel, readSmps } from "../dist/index.js";
import { solvedAs } from "../dist/model/rewriting/split.js";
import { fuzzScenarios } from "../test/formats/scenarios/fuzzer.js";
import { fuzz } from "../test/formats/smps/fuzzer.js";
import { fuzzWhole } from "../test/formats/whole/fuzzer.js";

const [count = 100_000, seed = 2] = process.argv.slice(2).map(Number);
const folder = mkdtempSync(join(tmpdir(), "stodec-fuzz-"));
try {
  console.log(await fuzz({ readSmps, readDecision, convert }, folder, { seed, count }));
  console.log(await fuzzScenarios({ readModel, convert }, folder, { seed, count }));
  console.log(await fuzzWhole({ readModel, inspect, solvedAs }, folder, { seed, count }));
} finally {
  rmSync(folder, { recursive: true });
}
