// The recourse of a two-stage model as parts: the LPs that are solved apart from each other.
//
// A part is one block, or several small ones that depend on the same first-stage columns and the same sources. Merging
// those loses little, and saves the fixed cost of an LP. A second-stage row with no recourse column is a block too.
import type { Model } from "../model.js";
import { once } from "../once.js";
import { blocksOf } from "./blocks.js";

export interface Part {
  /** Each list ascends. */
  readonly columns: number[];
  readonly rows: number[];
  /** The first-stage columns that have an entry in its rows. */
  readonly reach: number[];
  /** Indices into `Model.random` and `Model.sources`. */
  readonly entries: number[];
  readonly sources: number[];
  /** Its rows, columns and nonzeros together. */
  size: number;
}

/** Blocks join a part until it has this size. */
const SMALL_PART = 500;

const ascending = (a: number, b: number) => a - b;
const distinct = (list: number[]) => (list.length < 2 ? list : [...new Set(list)].sort(ascending));

function unmerged(model: Model): Part[] {
  const { columns, rows, matrix, random, sources } = model;
  const { count, ofColumn, ofRow } = blocksOf(model);
  const empty = (): Part => ({ columns: [], rows: [], reach: [], entries: [], sources: [], size: 0 });
  const blocks = Array.from({ length: count }, empty);
  const homes = ofRow.slice();
  for (let i = 0; i < rows.length; i++) {
    if (rows[i].stage === 0) continue;
    if (homes[i] < 0) homes[i] = blocks.push(empty()) - 1;
    blocks[homes[i]].rows.push(i);
    blocks[homes[i]].size++;
  }
  for (let j = 0; j < columns.length; j++) {
    if (ofColumn[j] >= 0) {
      blocks[ofColumn[j]].columns.push(j);
      blocks[ofColumn[j]].size += 1 + matrix.starts[j + 1] - matrix.starts[j];
      continue;
    }
    for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) {
      const home = homes[matrix.rows[k]];
      if (home >= 0 && matrix.values[k] !== 0 && blocks[home].reach.at(-1) !== j) blocks[home].reach.push(j);
    }
  }
  for (const [source, { entries }] of sources.entries()) {
    for (const e of entries) {
      const { kind, row, column } = random[e];
      if (kind === "constant") continue;
      const block = blocks[kind === "rhs" || kind === "matrix" ? homes[row] : ofColumn[column]];
      block.entries.push(e);
      if (block.sources.at(-1) !== source) block.sources.push(source);
      if (kind === "matrix" && ofColumn[column] < 0) block.reach.push(column);
    }
  }
  return blocks;
}

export const partsOf = once((model: Model): readonly Part[] => {
  const parts: Part[] = [];
  const open = new Map<string, Part>();
  for (const block of unmerged(model)) {
    const reach = distinct(block.reach);
    const key = block.size < SMALL_PART ? `${reach} ${block.sources}` : "";
    const part = open.get(key);
    if (!part || part.size >= SMALL_PART) {
      parts.push({ ...block, reach });
      if (key) open.set(key, parts[parts.length - 1]);
      continue;
    }
    for (const list of ["columns", "rows", "entries"] as const) for (const k of block[list]) part[list].push(k);
    part.size += block.size;
  }
  for (const part of parts) for (const list of [part.columns, part.rows, part.entries]) list.sort(ascending);
  return parts;
});

/** How many different realisations a part can have. Infinite with a continuous law. */
export const realisationsOf = ({ sources }: Model, part: Part): number =>
  part.sources.reduce(
    (count, s) => count * (sources[s].kind === "discrete" ? sources[s].probabilities.length : Infinity),
    1,
  );
