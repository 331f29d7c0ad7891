// A user's program, written against this release. It uses every export, and must compile and run in every later one.
// Its arguments are this folder and an empty one. The expected figures are worked out by hand.
import assert from "node:assert/strict";
import {
  buildModel,
  type CompareOptions,
  type CompareResult,
  type ConvertOptions,
  type ConvertResult,
  compare,
  convert,
  type Decision,
  type EvaluateOptions,
  type EvaluateResult,
  evaluate,
  type Inspection,
  type InspectOptions,
  inspect,
  type Model,
  type ModelSpec,
  type ProblemConstants,
  type Progress,
  problemConstants,
  type ReadOptions,
  type RecourseOptions,
  type RecourseRow,
  readDecision,
  readSmps,
  recourse,
  type SampleSizeQuestion,
  type SmpsFiles,
  type SolveOptions,
  type SolveResult,
  type Status,
  StodecError,
  type StudyFile,
  type StudyOptions,
  type StudyResult,
  solve,
  study,
  theoreticalSampleSize,
  type ValidateOptions,
  type ValidateResult,
  validate,
  type WorkerOptions,
  type WorkerResult,
  worker,
} from "stodec";

const [here, scratch] = process.argv.slice(2);
const near = (value: number | null | undefined, wanted: number, within: number) =>
  assert.ok(Math.abs((value ?? Number.NaN) - wanted) <= within, `${value} is not within ${within} of ${wanted}`);

// Ordering 100 costs 400, and sells 0.3·50 + 0.7·100 = 85 at 10.
const spec: ModelSpec = {
  name: "shop",
  sense: "max",
  stages: ["now", "later"],
  columns: [
    { name: "order", cost: -4, lower: 0, upper: 200, integer: false, label: "Order" },
    { name: "sell", stage: "later", cost: 10 },
  ],
  rows: [
    { name: "stock", coefficients: { sell: 1, order: -1 }, type: "<=", rhs: 0 },
    { name: "demand", coefficients: new Map([["sell", 1]]), type: "<=" },
  ],
  random: [{ row: "demand", values: [50, 100, 150], probabilities: [0.3, 0.4, 0.3] }],
};
const shop: Model = buildModel(spec);
const exact: SolveResult = await solve(shop, { method: "exact", engine: "core", optimality: "0.0001%", vss: true });
const status: Status = exact.status;
const decision: Decision = exact.decision;
assert.equal(status, "optimal");
near(decision.order, 100, 1e-6);
near(exact.objective?.mean, 450, 1e-6);
near(exact.evpi?.mean, 150, 1e-4);

const recourseOptions: RecourseOptions = { samples: null, seed: 1, sampling: "lhs", relax: false };
const rows: RecourseRow[] = [];
for await (const row of recourse(shop, exact, recourseOptions)) rows.push(row);
const sold = rows.filter(({ kind, name }) => kind === "value" && name === "sell");
near(sold.reduce((sum, row) => sum + row.probability * (row.value ?? 0), 0), 85, 1e-6);

// The newsvendor's profit is 6x − (x − 50)²/25, which is 525 at its best, x = 125.
const stem = `${here}/models/newsvendor/newsvendor`;
const files: SmpsFiles = { core: `${stem}.cor`, time: `${stem}.tim`, stoch: `${stem}.sto` };
const readOptions: ReadOptions = { normalStddev: false };
const newsvendor = await readSmps(files, readOptions);
const phases: Progress[] = [];
const solveOptions: SolveOptions = {
  method: "sd",
  tolerance: "loose",
  replications: 3,
  sampling: "lhs",
  evalError: "1%",
  timeLimit: 100,
  seed: 3,
  threads: 1,
  checkpoint: `${scratch}/work`,
  redis: null,
  signal: new AbortController().signal,
  onProgress: (progress) => void phases.push(progress),
  onNotice: (text: string) => void text,
};
const sampled = await solve(newsvendor, solveOptions);
near(sampled.objective?.mean, 525, 15);
assert.ok(phases.some(({ phase, done, total }) => phase.length > 0 && done <= total));
assert.deepEqual((await solve(newsvendor, sampled.settings)).decision, sampled.decision);

const evaluateOptions: EvaluateOptions = { samples: 2000, cvar: null, riskWeight: null, relax: false, threads: 1 };
const priced: EvaluateResult = await evaluate(newsvendor, { ORDER: 100 }, evaluateOptions);
near(priced.objective?.mean, 500, 10);
near((await readDecision(`${here}/results/farmer.csv`)).WHEAT, 170, 1e-6);

const inspectOptions: InspectOptions = { relax: true };
const inspection: Inspection = inspect(shop, inspectOptions);
assert.deepEqual([inspection.stages, inspection.scenarios, inspection.firstStage.columns], [2, 3, 1]);

const convertOptions: ConvertOptions = { to: `${scratch}/clean`, extensive: `${scratch}/all.mps` };
const converted: ConvertResult = await convert(shop, convertOptions);
assert.ok(converted.files.some((path) => path.endsWith("all.mps")));
near((await solve(await readSmps(`${scratch}/clean`))).objective?.mean, 450, 1e-6);

const compareOptions: CompareOptions = { samples: [20], tolerance: "loose", replications: 2, threads: 1 };
const race: CompareResult = await compare(newsvendor, compareOptions);
assert.deepEqual(race.runs.map(({ method }) => method), ["sd", "saa"]);

const constants: ProblemConstants = await problemConstants(newsvendor, { seed: 1 });
near(constants.diameter, 200, 1e-6);
const question: SampleSizeQuestion = { columns: 1, diameter: 200, lipschitz: 6, accuracy: 5, confidence: 0.95 };
assert.ok(theoreticalSampleSize(question) > theoreticalSampleSize({ ...question, accuracy: 10 }));

const validateOptions: ValidateOptions = { samples: 200, data: `${here}/models/sales.csv`, missing: "drop", threads: 1 };
const ranked: ValidateResult = await validate(newsvendor, { plan: sampled, few: { ORDER: 50 } }, validateOptions);
assert.equal(ranked.format, 1);

const kiosk = `${here}/studies/inventory`;
const studyFile: StudyFile = {
  data: `${kiosk}/demand.csv`,
  core: `${kiosk}/kiosk.cor`,
  time: `${kiosk}/kiosk.tim`,
  responses: [{ column: "ice cream", row: "ICEDEM", predictors: ["temperature"] }],
  context: { temperature: 26 },
  validation: { trainRows: 50 },
};
const studyOptions: StudyOptions = { tolerance: "loose", replications: 2, samples: 30, evalSamples: 200, threads: 1 };
const studied: StudyResult = await study(studyFile, studyOptions);
assert.ok(studied.candidates.length > 1);

// A URL that is refused before any connection is made.
const workerOptions: WorkerOptions = { redis: "not a URL", threads: 1, signal: AbortSignal.abort(), onNotice() {} };
const working: Promise<WorkerResult> = worker(workerOptions);
await assert.rejects(working.then(({ tasks }) => tasks), StodecError);

await assert.rejects(evaluate(shop, { order: 300 }), (error) => {
  assert.ok(error instanceof StodecError);
  const { kind, file, line, message } = error;
  assert.deepEqual([kind, file, line, message.includes("order")], ["infeasible", undefined, undefined, true]);
  return true;
});
console.log("done");
