// The entry of a second module, which test/engines/kernels compiles: the kernels one by one. It is never shipped.
import { Cholesky } from "./linalg/cholesky";
import { Lu } from "./linalg/lu";
import { F64s, I32s, vec } from "./linalg/memory";
import { Qr } from "./linalg/qr";
import { Sparse } from "./linalg/sparse";
import { WorkVector } from "./linalg/work-vector";

export { argmaxRows } from "./exports/sd";
export { allocate, newSparse } from "./exports/simplex";

/** 0 if the basis is singular. */
export function newLu(matrix: Sparse, size: i32, firstSlack: i32, basic: I32s): usize {
  const lu = new Lu(matrix, size, firstSlack);
  return lu.factor(basic) ? changetype<usize>(lu) : 0;
}

/** Exchanges two variables, by the calls that a pivot makes. */
export function luReplace(lu: Lu, matrix: Sparse, leaving: i32, entering: i32): void {
  const slot = slotOf(lu, leaving);
  const row = new WorkVector(lu.mostSlots);
  const column = new WorkVector(lu.mostSlots);
  row.add(slot, 1);
  lu.solveTransposed(row, slot);
  column.addPermuted(matrix, entering, 1, lu.slotOfRow);
  lu.solve(column, true);
  lu.update(slot, column.values[slot], entering);
}

function slotOf(lu: Lu, variable: i32): i32 {
  let slot = 0;
  while (lu.variableOfSlot[slot] !== variable) slot++;
  return slot;
}

/** x ← B⁻¹x or B⁻ᵀx, where the columns of B are in the order of `basic`. */
export function luSolve(lu: Lu, basic: I32s, x: F64s, transposed: bool, dense: bool): void {
  const size = lu.slots - lu.updates;
  const slots = vec<i32>(size);
  for (let k = 0; k < size; k++) slots[k] = slotOf(lu, basic[k]);
  const v = new WorkVector(lu.mostSlots);
  for (let k = 0; k < size; k++) if (x[k] !== 0) v.add(transposed ? slots[k] : lu.slotOfRow[k], x[k]);
  if (dense && transposed) lu.solveTransposedDense(v.values);
  else if (dense) lu.solveDense(v.values);
  else if (transposed) lu.solveTransposed(v);
  else lu.solve(v);
  for (let k = 0; k < size; k++) x[k] = v.values[transposed ? lu.slotOfRow[k] : slots[k]];
}

export function newQr(size: i32): Qr {
  return new Qr(size);
}

/** The column's distance from the span of the others, before it is taken in. */
export function qrAppend(qr: Qr, column: F64s): f64 {
  qr.offerDense(column);
  const distance = qr.distance();
  qr.append();
  return distance;
}

export function qrRemove(qr: Qr, place: i32): void {
  qr.remove(place);
}

export function qrDirections(qr: Qr): F64s {
  return qr.direction(0);
}

export function qrSolve(qr: Qr, x: F64s, transposed: bool): void {
  if (transposed) qr.solveTransposed(x);
  else qr.solve(x);
}

export function choleskySolve(matrix: Sparse, shift: F64s, x: F64s, transposed: bool): void {
  const cholesky = new Cholesky(matrix, shift, matrix.lines);
  if (transposed) cholesky.solveTransposed(x);
  else cholesky.solve(x);
}
