// QUADOBJ lists one triangle of Q and QMATRIX all of it. Either adds ½·xᵀQx to the objective.
import { StodecError } from "../../model/errors.js";
import type { QuadraticTerm } from "../../model/model.js";
import { checkRoom, MOST_COLUMNS } from "../common/limits.js";
import type { Line } from "../common/line.js";
import type { Core } from "../common/program-file.js";

export class QuadraticSection {
  private section?: "QUADOBJ" | "QMATRIX";
  /** By the pair of columns, in the order written. */
  private readonly terms = new Map<number, QuadraticTerm>();

  /** Pyomo lists both triangles under QUADOBJ, and means what QMATRIX means. */
  constructor(
    private readonly core: Core,
    private readonly isPyomo: boolean,
  ) {}

  get size(): number {
    return this.terms.size;
  }

  read(line: Line, section: "QUADOBJ" | "QMATRIX"): void {
    this.section ??= section;
    if (section !== this.section) line.fail("the core has both QUADOBJ and QMATRIX. Keep one.");
    if (line.count !== 3 && line.count !== 5) line.fail(`a line of ${section} takes two columns and a value.`);
    const first = this.column(line, 0);
    for (let k = 1; k < line.count; k += 2) {
      const second = this.column(line, k);
      const key = this.keyOf(first, second);
      const mirror = section === "QUADOBJ" ? this.terms.get(this.keyOf(second, first)) : undefined;
      const isPyomoMirror = this.isPyomo && mirror?.value === line.finite(k + 1);
      const earlier = this.terms.get(key) ?? (isPyomoMirror ? undefined : mirror);
      if (earlier) {
        const remedy = section === "QUADOBJ" ? "QUADOBJ lists one triangle; use QMATRIX to list both." : "Keep one.";
        line.fail(`this pair of columns was already given on line ${earlier.origin?.line}. ${remedy}`);
      }
      checkRoom(line, "quadratic terms", this.terms.size);
      this.terms.set(key, { first, second, value: line.finite(k + 1), origin: line.origin() });
    }
  }

  finish(): void {
    for (const term of this.terms.values()) {
      const mirror = this.terms.get(this.keyOf(term.second, term.first));
      if (this.section === "QMATRIX" && (mirror?.value ?? 0) !== term.value) {
        const cause = `QMATRIX must be symmetric, but this entry's mirror image is ${mirror?.value ?? "missing"}.`;
        throw new StodecError(`${cause} Correct it, or use QUADOBJ to list one triangle.`, term.origin);
      }
      if (!mirror || term.first <= term.second) this.core.draft.quadratic.push(term);
    }
  }

  /** Pyomo leaves a column out of COLUMNS if it has no linear term. */
  private column(line: Line, k: number): number {
    const { core } = this;
    const name = line.fields[k];
    const isNew = this.isPyomo && !core.hasColumn(name);
    const j = isNew ? core.addUnusedColumn(line, name) : core.column(line, name);
    const origin = core.unused.get(j);
    if (origin) core.unplaced.set(j, origin);
    core.unused.delete(j);
    return j;
  }

  private keyOf(first: number, second: number): number {
    return first * MOST_COLUMNS + second;
  }
}
