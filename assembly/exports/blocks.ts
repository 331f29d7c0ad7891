// The recourse in independent parts.
import { BoundingRows } from "../blocks/bounding-rows";
import { Part, PartEntries } from "../blocks/part";
import { F64s, I32s } from "../linalg/memory";
import { Sparse } from "../linalg/sparse";
import { LinearProgram } from "../simplex/linear-program";

export function newBoundingRows(
  program: LinearProgram,
  count: i32,
  column: I32s,
  coefficient: F64s,
  below: F64s,
  above: F64s,
): BoundingRows {
  return new BoundingRows(program, count, column, coefficient, below, above);
}

export function newPartEntries(count: i32, line: I32s, column: I32s, factor: F64s): PartEntries {
  return new PartEntries(count, line, column, factor);
}

export function newPart(
  program: LinearProgram,
  bounding: BoundingRows,
  certainRhs: F64s,
  typicalRhs: F64s,
  technology: Sparse,
  entries: PartEntries,
): Part {
  return new Part(program, bounding, certainRhs, typicalRhs, technology, entries);
}

export function partBasisLength(part: Part): i32 {
  return part.basisLength;
}

/**
 * Solves `count` realisations. Each has its own stretch of every array but `x`; `duals` is written only `withDuals`.
 * Returns the pivots that were made.
 */
export function partSolve(
  part: Part,
  x: F64s,
  count: i32,
  values: F64s,
  bases: I32s,
  statuses: I32s,
  cuts: F64s,
  withDuals: bool,
  duals: F64s,
): i32 {
  const before = part.simplex.pivots;
  for (let s = 0; s < count; s++) {
    const cut = cuts.from(s * (part.technology.lines + 1));
    statuses[s] = part.solve(x, values.from(s * part.entries.count), bases.from(s * part.basisLength), cut);
    if (withDuals) duals.from(s * part.lines).copy(part.duals, part.lines);
  }
  return part.simplex.pivots - before;
}

/** Of the last realisation that was solved, if it had an optimum. */
export function partValues(part: Part, target: F64s): void {
  part.simplex.values(target);
}
