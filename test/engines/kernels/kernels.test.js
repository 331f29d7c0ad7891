// The core's kernels one by one, against dense arithmetic. assembly/testing.ts is compiled for this, unoptimised.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import fc from "fast-check";
import { CholeskyDecomposition, Matrix, solve } from "ml-matrix";
import { beforeAll, expect, test } from "vitest";
import { WasmInstance } from "../../../src/engines/wasm/instance.js";
import { matrixOf } from "../../../src/model/algebra.js";
import { dice, dot, times } from "../wasm/cases.js";

let module;

beforeAll(() => {
  const cwd = fileURLToPath(new URL("../../..", import.meta.url));
  const folder = mkdtempSync(join(tmpdir(), "stodec-kernels-"));
  const file = join(folder, "kernels.wasm");
  const options = ["assembly/testing.ts", "--target", "testing", "--outFile", file];
  try {
    execFileSync(process.execPath, ["node_modules/assemblyscript/bin/asc.js", ...options], { cwd });
    module = new WebAssembly.Module(readFileSync(file));
  } finally {
    rmSync(folder, { recursive: true });
  }
});

function forSeeds(numRuns, check) {
  const property = fc.property(fc.integer({ min: 1, max: 2 ** 30 }), (seed) => {
    check(new WasmInstance(module), dice(seed));
  });
  fc.assert(property, { seed: 11, numRuns, endOnFailure: true });
}

const vector = (roll, size, density) => times(size, () => (roll.chance(density) ? roll.whole(-900, 900) / 100 : 0));
const unit = (size, at) => times(size, (i) => Number(i === at));
const putColumns = (wasm, columns) =>
  wasm.putMatrix(matrixOf(columns.map((column) => [...column.entries()].filter(([, value]) => value !== 0))));
const solved = (matrix, b) => solve(matrix, Matrix.columnVector(b)).to1DArray();

/** What `change` leaves in a copy of x. */
function after(wasm, x, change) {
  const address = wasm.put(Float64Array.from(x));
  change(address);
  return [...wasm.read(address, x.length)];
}

function expectNear(found, expected) {
  const error = Math.max(...expected.map((value, i) => Math.abs(value - found[i])));
  expect(error).toBeLessThanOrEqual(1e-8 * Math.max(1, ...expected.map(Math.abs)));
}

test("LU solves with a basis and its transpose, through as many updates as it takes", () => {
  forSeeds(20, (wasm, roll) => {
    const size = roll.pick([1, 3, 12, 30, 64, 70]);
    const density = roll.pick([0.05, 0.2, 1]);
    const own = times(2 * size, (j) => vector(roll, size, density).with(j % size, roll.pick([-7, 3])));
    const columns = [...own, ...times(size, (i) => unit(size, i))];
    const matrix = putColumns(wasm, columns);
    const basic = times(size, (i) => own.length + i);
    const transposedBasis = () => new Matrix(basic.map((j) => columns[j]));
    // The largest pivot keeps the basis well conditioned.
    const exchange = () => {
      const entering = roll.pick([...columns.keys()].filter((j) => !basic.includes(j)));
      const pivots = solved(transposedBasis().transpose(), columns[entering]).map(Math.abs);
      return [basic.splice(pivots.indexOf(Math.max(...pivots)), 1, entering)[0], entering];
    };
    times(roll.whole(0, size), exchange);
    const lu = wasm.call.newLu(matrix, size, own.length, wasm.put(Int32Array.from(basic)));
    expect(lu).not.toBe(0);
    for (const updates of [0, 1, 7, 56]) {
      times(updates, () => wasm.call.luReplace(lu, matrix, ...exchange()));
      const [b, order] = [vector(roll, size, roll.pick([0.1, 1])), wasm.put(Int32Array.from(basic))];
      for (const transposed of [false, true]) {
        const expected = solved(transposed ? transposedBasis() : transposedBasis().transpose(), b);
        for (const dense of [false, true]) {
          const found = after(wasm, b, (x) => wasm.call.luSolve(lu, order, x, transposed, dense));
          expectNear(found, expected);
        }
      }
    }
  });
});

test("LU refuses a basis with a column that is the sum of two others", () => {
  forSeeds(30, (wasm, roll) => {
    const size = roll.whole(3, 8);
    const columns = times(size - 1, () => vector(roll, size, 0.6).map(Math.round));
    columns.push(columns[0].map((value, i) => value + columns[1][i]));
    const matrix = putColumns(wasm, [...columns, ...times(size, (i) => unit(size, i))]);
    expect(wasm.call.newLu(matrix, size, size, wasm.put(Int32Array.from(columns.keys())))).toBe(0);
  });
});

test("QR keeps Q orthogonal and R = QᵀN as columns come and go", () => {
  forSeeds(30, (wasm, roll) => {
    const size = roll.whole(1, 9);
    const qr = wasm.call.newQr(size);
    const columns = [];
    for (let step = 0; step < 25; step++) {
      if (columns.length === size || (columns.length > 1 && roll.chance(0.4))) {
        const place = roll.whole(0, columns.length - 1);
        columns.splice(place, 1);
        wasm.call.qrRemove(qr, place);
      } else {
        const column = vector(roll, size, 1).map((value) => value + 0.003);
        const others = columns.length > 0 && new Matrix(columns).transpose();
        const nearest = others ? others.mmul(Matrix.columnVector(solved(others, column))).to1DArray() : [];
        const distance = Math.hypot(...column.map((value, i) => value - (nearest[i] ?? 0)));
        expectNear([wasm.call.qrAppend(qr, wasm.put(Float64Array.from(column)))], [distance]);
        columns.push(column);
      }
      if (columns.length === 0) continue;
      const q = Matrix.from1DArray(size, size, wasm.read(wasm.call.qrDirections(qr), size * size));
      expectNear(q.mmul(q.transpose()).to1DArray(), Matrix.eye(size).to1DArray());
      const r = q.mmul(new Matrix(columns).transpose());
      const triangle = r.to2DArray().flatMap((row, i) => row.map((value, k) => (k < i ? 0 : value)));
      expectNear(r.to1DArray(), triangle);
      const square = r.subMatrix(0, columns.length - 1, 0, columns.length - 1);
      const b = vector(roll, columns.length, 1);
      for (const transposed of [false, true]) {
        const found = after(wasm, b, (x) => wasm.call.qrSolve(qr, x, transposed));
        expectNear(found, solved(transposed ? square.transpose() : square, b));
      }
    }
  });
});

test("Cholesky solves with the factor of a semidefinite matrix plus a diagonal", () => {
  forSeeds(60, (wasm, roll) => {
    const [size, rank, density] = [roll.whole(1, 12), roll.whole(1, 12), roll.pick([0, 0.2, 1])];
    const roots = times(size, () => vector(roll, rank, density));
    const gram = roots.map((a) => roots.map((b) => dot(a, b)));
    const [shift, b] = [times(size, () => roll.pick([0.01, 1, 50])), vector(roll, size, 0.7)];
    const lower = new CholeskyDecomposition(Matrix.diag(shift).add(gram)).lowerTriangularMatrix;
    const [matrix, diagonal] = [putColumns(wasm, gram), wasm.put(Float64Array.from(shift))];
    for (const transposed of [false, true]) {
      const found = after(wasm, b, (x) => wasm.call.choleskySolve(matrix, diagonal, x, transposed));
      expectNear(found, solved(transposed ? lower.transpose() : lower, b));
    }
  });
});

test("the argmax finds a highest sum in each row, among ties and empty columns", () => {
  forSeeds(100, (wasm, roll) => {
    const [rows, columns, range] = [8, 32 * roll.whole(1, 6), roll.pick([1, 20, 2 ** 22])];
    const used = roll.whole(1, columns);
    const base = Float32Array.from({ length: columns }, (_, j) => (j < used ? roll.whole(-range, range) : -Infinity));
    const table = Float32Array.from({ length: rows * columns }, () => roll.whole(-range, range));
    const best = wasm.reserve(rows);
    wasm.call.argmaxRows(wasm.put(base), wasm.put(table), rows, columns, best);
    wasm.integers(best, rows).forEach((column, row) => {
      const sums = base.map((value, j) => value + table[row * columns + j]);
      expect(sums[column]).toBe(Math.max(...sums));
    });
  });
});
