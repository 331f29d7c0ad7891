// Solves seeded models with a big-M from 10^3 to 10^9 in each engine, and compares with enumeration.
//
//   node bench/big-m.js [MODELS] [FIRST_SEED]
import * as stodec from "../dist/index.js";
import { bigMFaults } from "../test/support/big-m-models.js";

const [count = 10_000, first = 1] = process.argv.slice(2).map(Number);
let wrong = 0;
for (let seed = first; seed < first + count; seed++) {
  const faults = await bigMFaults(stodec, seed);
  for (const fault of faults) console.log(JSON.stringify(fault));
  if (faults.length > 0) wrong++;
}
console.log(`${count - wrong} of ${count} models agree with enumeration.`);
process.exitCode = wrong > 0 ? 1 : 0;
