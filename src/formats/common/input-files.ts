// The files that a model was read from, which no output may replace.
import type { Model, SparseMatrix } from "../../model/model.js";
import { disk } from "../text/index.js";

/** By the matrix, which the relaxation or any other shallow copy of a model shares. */
const inputFiles = new WeakMap<SparseMatrix, string[]>();

/** Adds to the files that are already noted. */
export function noteFiles({ matrix }: Model, paths: readonly (string | undefined)[]): void {
  const added = paths.flatMap((path) => (path === undefined ? [] : disk.paths.resolve(path)));
  inputFiles.set(matrix, [...new Set([...(inputFiles.get(matrix) ?? []), ...added])]);
}

export function filesOf(model: Model): string[] {
  const named = [...model.stages, ...model.random.slice(0, 1)].flatMap(({ origin }) => origin?.file ?? []);
  return inputFiles.get(model.matrix) ?? [...new Set(named)];
}
