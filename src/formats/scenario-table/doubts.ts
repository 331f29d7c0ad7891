// Warns where a column of the table may well mean something else to its author than it does to the model.
import type { Place } from "../../model/building/draft.js";
import type { Origin } from "../../model/model.js";
import { quoted } from "../../model/words.js";
import type { Core } from "../common/program-file.js";

/** `cells` are the column's own. The place must be among the draft's random entries. */
export function warnOfDoubts(core: Core, place: Place, heading: string, cells: Float64Array, origin: Origin): void {
  const { draft } = core;
  const warn = (topic: string, message: string) =>
    draft.warnings.add(topic, `column ${quoted(heading)} ${message}`, origin);
  if (place.kind === "constant") {
    warn("constants", "names the objective, so each of its values is taken off the objective as a constant.");
    return;
  }
  const left = (place.kind === "rhs" && core.rowConstants.get(place.row)) || 0;
  const written = draft.valueAt(place) + left;
  const what = draft.describe(place);
  if (left !== 0) {
    warn(
      "constants in rows",
      `replaces the ${written} on the right of its row. The constant ${left} on the left stays.`,
    );
  }
  const row = draft.rows[place.row];
  if (place.kind === "rhs" && row.below + row.above > 0 && row.below + row.above < Infinity) {
    warn("ranges", `moves both ends of its row's range, which stay ${row.below + row.above} apart.`);
  }
  if (place.kind === "matrix" && written === 0) {
    warn("new coefficients", `gives ${what}, which the model's file does not have. It is added.`);
  }
  const opposes = cells.some((cell) => cell * written < 0) && !cells.some((cell) => cell * written > 0);
  if (opposes && Number.isFinite(written)) {
    const cause = `gives ${what}, which is ${written} in the model's file, but its values have the other sign`;
    warn("signs", `${cause}. They replace that number as they are, so change their sign if they mean the same.`);
  }
}
