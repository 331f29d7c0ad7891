// The long run of the test that units do not move the optimum: node bench/units.js [COUNT] [FIRST SEED], after a build.
import * as stodec from "../dist/index.js";
import { checkRescaled } from "../test/engines/units/rescaled.js";

const [count = 10_000, first = 1] = process.argv.slice(2).map(Number);
const seen = {};
for (let seed = first; seed < first + count; seed++) {
  const verdict = await checkRescaled(stodec, seed).catch((error) => {
    console.log(`Seed ${seed}: ${error.message.split("\n")[0]}`);
    process.exitCode = 1;
    return "FAILED";
  });
  seen[verdict] = (seen[verdict] ?? 0) + 1;
  if (seed % 500 === 0) console.error(`${seed - first + 1} of ${count} models`);
}
console.log(seen);
