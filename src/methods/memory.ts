// Refuses at once a first stage whose dense master could never fit in the core.
import { isSolvedByParts } from "../job/by-parts.js";
import { StodecError } from "../model/errors.js";
import type { Profile } from "../model/profile.js";
import { inFull } from "../model/words.js";
import type { Method } from "./method.js";

/** The master's factors and cuts take at least this many bytes for each pair of first-stage columns. */
const BYTES_A_PAIR = 48;
const CORE_BYTES = 2 ** 32;

/** For a method that is to run in the core. One that takes `optimality` solves samples, and may do so by parts. */
export function checkMasterFits({ model, firstColumns, stages, hasIntegers }: Profile, method: Method): void {
  const bytes = BYTES_A_PAIR * firstColumns ** 2;
  if (bytes <= CORE_BYTES || stages > 2 || hasIntegers || method.guarantee === "none") return;
  const byParts = isSolvedByParts(model);
  if (byParts && method.options.includes("optimality")) return;
  const fit = Math.floor(Math.sqrt(CORE_BYTES / BYTES_A_PAIR));
  throw new StodecError(
    `With ${inFull(firstColumns)} first-stage columns, ${method.name} needs at least ${(bytes / 2 ** 30).toFixed(1)} GB in ` +
      `the core, which can address 4 GB: at most ${inFull(fit)} fit. ` +
      (byParts ? "Use --method auto or saa." : "Use --engine highs, with --method saa or exact."),
  );
}
