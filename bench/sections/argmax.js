// The core's SIMD argmax against a scalar loop over doubles: in WebAssembly or in JavaScript, whichever is quicker.
import { readFileSync } from "node:fs";
import Benchmark from "benchmark";
import { uniformInt } from "pure-rand/distribution/uniformInt";
import { mersenne } from "pure-rand/generator/mersenne";
import { WasmInstance } from "../../dist/engines/wasm/instance.js";
import { wasmModule } from "../../dist/run/node/wasm-module.js";
import { inProject, mustRun } from "../support/processes.js";
import { figure, whole } from "../support/table.js";

/** Outcomes and vertices: about where a replication ends on 20term, and on ssn. */
const SHAPES = [
  [512, 640],
  [2048, 640],
];
const PAGE = 65_536;

/** Whole numbers whose sums are exact in single precision, so that every loop must find the same highest score. */
function problemOf(rows, columns) {
  const random = mersenne(1);
  const scores = (length) => Float64Array.from({ length }, () => uniformInt(random, -(2 ** 22), 2 ** 22));
  return { rows, columns, base: scores(columns), table: scores(rows * columns) };
}

function inCore(module, { rows, columns, base, table }) {
  const core = new WasmInstance(module);
  const [baseAt, tableAt] = [base, table].map((array) => core.put(Float32Array.from(array)));
  const best = core.reserve(rows);
  return { scan: () => core.call.argmaxRows(baseAt, tableAt, rows, columns, best), best: core.integers(best, rows) };
}

function inWebAssembly(module, { rows, columns, base, table }) {
  const { memory, argmaxRows } = new WebAssembly.Instance(module).exports;
  const best = base.byteLength + table.byteLength;
  memory.grow(Math.ceil((best + 4 * rows) / PAGE));
  new Float64Array(memory.buffer).set(base);
  new Float64Array(memory.buffer).set(table, columns);
  const scan = () => argmaxRows(0, base.byteLength, rows, columns, best);
  return { scan, best: new Int32Array(memory.buffer, best, rows) };
}

function scalarRows(base, table, rows, columns, best) {
  for (let row = 0, at = 0; row < rows; row++) {
    let highest = -Infinity;
    let place = 0;
    for (let column = 0; column < columns; column++, at++) {
      const score = base[column] + table[at];
      if (score > highest) {
        highest = score;
        place = column;
      }
    }
    best[row] = place;
  }
}

function inJavaScript({ rows, columns, base, table }) {
  const best = new Int32Array(rows);
  return { scan: () => scalarRows(base, table, rows, columns, best), best };
}

async function compileScalar(session) {
  const file = session.temporary("scalar-argmax.wasm");
  const [compiler, source] = ["node_modules/assemblyscript/bin/asc.js", "bench/support/scalar-argmax.ts"].map(
    inProject,
  );
  // In another folder, the compiler does not take up the project's asconfig.json.
  const options = ["--baseDir", session.temporary(""), "-O3", "--runtime", "stub"];
  await mustRun(process.execPath, [compiler, source, ...options, "--outFile", file]);
  return new WebAssembly.Module(readFileSync(file));
}

/** Billions of entries a second, in the quickest of the samples, and the highest score of each row. */
function measure({ scan, best }, { rows, columns, base, table }, maxTime) {
  const { error, stats } = new Benchmark(scan, { maxTime }).run();
  if (error) throw error;
  const scores = Array.from(best, (column, row) => base[column] + table[row * columns + column]);
  return { speed: (rows * columns) / Math.min(...stats.sample) / 1e9, scores: scores.join() };
}

export async function argmax(session) {
  const [core, scalar] = [await wasmModule(), await compileScalar(session)];
  return SHAPES.map(([rows, columns]) => {
    const problem = problemOf(rows, columns);
    const [simd, wasm, js] = [inCore(core, problem), inWebAssembly(scalar, problem), inJavaScript(problem)].map(
      (kernel) => measure(kernel, problem, 0.2 * session.options.repeats),
    );
    if (simd.scores !== js.scores || wasm.scores !== js.scores) throw new Error("the loops find different maxima");
    const [language, { speed }] = wasm.speed > js.speed ? ["WebAssembly", wasm] : ["JavaScript", js];
    return {
      work: `Argmax, ${whole(rows)} outcomes by ${columns} vertices (${figure(simd.speed)} billion entries/s)`,
      against: `A scalar \`f64\` loop in ${language} (${figure(speed)} billion)`,
      ratio: simd.speed / speed,
      target: 4,
      faster: true,
    };
  });
}
