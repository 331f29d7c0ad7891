// Refuses at once a model whose dense master, or whose parts, could never fit in the core.
import { isPricedByParts, isSolvedByParts } from "../job/by-parts.js";
import { total } from "../model/algebra.js";
import { StodecError } from "../model/errors.js";
import type { Profile } from "../model/profile.js";
import { partsOf } from "../model/rewriting/blocks-parts.js";
import { inFull } from "../model/words.js";
import type { Method } from "./method.js";

/** The master's factors and cuts take at least this many bytes for each pair of first-stage columns. */
const BYTES_A_PAIR = 48;
/** And the parts' simplex solvers this many for each row, column and nonzero. */
const BYTES_A_PART_ENTRY = 160;
const CORE_BYTES = 2 ** 32;

const beyondCore = (bytes: number, fit: number): string =>
  `at least ${(bytes / 2 ** 30).toFixed(1)} GB in the core, which can address 4 GB: at most ${inFull(Math.floor(fit))} fit.`;

export function checkPartsFit({ model }: Profile): void {
  const size = isPricedByParts(model) ? total(partsOf(model).map((part) => part.size)) : 0;
  if (BYTES_A_PART_ENTRY * size <= CORE_BYTES) return;
  throw new StodecError(
    `The second stage has ${inFull(size)} rows, columns and nonzeros together, which need ` +
      `${beyondCore(BYTES_A_PART_ENTRY * size, CORE_BYTES / BYTES_A_PART_ENTRY)} Use fewer periods or scenarios.`,
  );
}

/** For a method that is to run in the core. One that takes `optimality` solves samples, and may do so by parts. */
export function checkMasterFits({ model, firstColumns, stages, hasIntegers }: Profile, method: Method): void {
  const bytes = BYTES_A_PAIR * firstColumns ** 2;
  if (bytes <= CORE_BYTES || stages > 2 || hasIntegers || method.guarantee === "none") return;
  const byParts = isSolvedByParts(model);
  if (byParts && method.options.includes("optimality")) return;
  throw new StodecError(
    `With ${inFull(firstColumns)} first-stage columns, ${method.name} needs ` +
      `${beyondCore(bytes, Math.sqrt(CORE_BYTES / BYTES_A_PAIR))} ` +
      (byParts ? "Use --method auto or saa." : "Use --engine highs, with --method saa or exact."),
  );
}
