// How often each test of fidelity rejects EAE on synthetic Wyndor data: `node bench/leo-calibration.js [STUDIES] [CASE]`.
// The data follows the additive model, so without a planted change every rejection is a false alarm.
import "../dist/run/node/install.js";
import { fileURLToPath } from "node:url";
import { solverOn } from "../dist/api/solver.js";
import { readTable } from "../dist/formats/tables/table.js";
import { resolveStudy } from "../dist/leo/options.js";
import { runCandidate } from "../dist/leo/predictors/candidate.js";
import { Runner } from "../dist/leo/runner.js";
import { fitStudy } from "../dist/leo/study.js";
import { loadStudy, readStudy } from "../dist/leo/table/load.js";
import { drawBootstrap } from "../dist/leo/validation/generalization.js";
import { isRejected } from "../dist/leo/validation/ranking.js";
import { Backend } from "../dist/run/backend.js";
import { advertisingTable, SALES_DEVIATION } from "../scripts/leo-examples.js";

const ROWS = 200;
const SPLIT = { trainRows: ROWS / 2 };
const FOLDS = { folds: 5 };
const inSecondHalf = (change) => (row, error) => (row < ROWS / 2 ? error : change(error));
const lowerBy = (deviations) => inSecondHalf((error) => error - deviations * SALES_DEVIATION);

export const CASES = [
  { name: "Fixed split, no change", validation: SPLIT },
  { name: "Five folds, no change", validation: FOLDS },
  { name: "Fixed split, sales 0.5σ lower", validation: SPLIT, change: lowerBy(0.5) },
  { name: "Fixed split, sales 1σ lower", validation: SPLIT, change: lowerBy(1) },
  { name: "Fixed split, errors twice as large", validation: SPLIT, change: inSecondHalf((error) => 2 * error) },
  { name: "Five folds, sales 1σ lower", validation: FOLDS, change: lowerBy(1) },
];

/** Of `sets` data sets, in how many each test rejects EAE/SAA. Only that candidate is run. */
export async function rejections({ validation, change }, sets) {
  const example = await loadStudy(
    await readStudy(fileURLToPath(new URL("../leo-examples/wyndor/study.json", import.meta.url))),
    false,
  );
  const recipe = fitStudy(example, 1).menu.recipes.find(({ name }) => name === "EAE/SAA");
  const counts = { t: 0, f: 0, chiSquare: 0, errors: 0, either: 0 };
  for (let seed = 1; seed <= sets; seed++) {
    const table = readTable(advertisingTable(ROWS, seed, change), {
      file: "",
      columns: ["sales", "TV", "radio"],
      spell: String,
    });
    const fitted = fitStudy({ ...example, study: { ...example.study, validation }, table }, seed);
    const { candidate } = await runCandidate(recipe, {
      ...fitted,
      bootstrap: drawBootstrap(fitted.final, seed, 1),
      settings: resolveStudy({ seed }),
      runner: new Runner(solverOn(Backend.plain, {}), { threads: 1 }),
      advance: () => {},
    });
    const tests = {
      ...candidate.tests,
      errors: candidate.errorTests.sales,
      either: { rejected: isRejected(candidate.tests) },
    };
    for (const [name, test] of Object.entries(tests)) if (test?.rejected) counts[name]++;
  }
  return counts;
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const sets = Number(process.argv[2] ?? 200);
  console.log("| Data | t | F | χ² | χ² of the errors | t or χ² |\n|---|---|---|---|---|---|");
  for (const planted of CASES.filter(({ name }) => name.includes(process.argv[3] ?? ""))) {
    const shares = Object.values(await rejections(planted, sets)).map(
      (count) => `${((100 * count) / sets).toFixed(1)}%`,
    );
    console.log(`| ${[planted.name, ...shares].join(" | ")} |`);
  }
}
