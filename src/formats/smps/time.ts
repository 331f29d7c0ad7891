// The time file, which puts each row and column in a stage.
import { StodecError } from "../../model/errors.js";
import type { Origin } from "../../model/model.js";
import { didYouMean } from "../../model/names/suggest.js";
import { checkRoom } from "../common/limits.js";
import { detached, type Line } from "../common/line.js";
import type { Core } from "../common/program-file.js";
import { SectionParser } from "../common/sections.js";

export class TimeParser extends SectionParser {
  private section: "" | "PERIODS" | "ROWS" | "COLUMNS" = "";
  private header?: Origin;
  private explicit?: boolean;
  private announced?: number;
  private readonly stageIndex = new Map<string, number>();
  /** Implicit form: each stage's first column and row. No row means that the stage has none. */
  private readonly starts: { column: number; row?: number }[] = [];

  constructor(file: string, core: Core) {
    super(file, core, ["TIME", "PERIODS", "ROWS", "COLUMNS"]);
    for (const item of core.draft.rows) item.stage = -1;
    for (const item of core.draft.columns) item.stage = -1;
  }

  protected parse(line: Line): void {
    if (this.section === "") {
      this.readOpening(line);
    } else if (line.count === 1 && /^(ROWS|COLUMNS|COLS)$/i.test(line.fields[0])) {
      if (!this.explicit)
        line.fail(`${line.keyword} belongs in an explicit time file. List only names under PERIODS EXPLICIT.`);
      this.section = line.keyword === "ROWS" ? "ROWS" : "COLUMNS";
    } else {
      if (this.core.spacedNames.size > 0) line.joinKnown(this.core.spacedNames);
      if (this.section === "PERIODS") this.readPeriod(line);
      else this.readAssignment(line);
    }
  }

  protected complete(): void {
    const { file } = this;
    const { stages, rows, columns } = this.core.draft;
    const origin = this.header ?? { file };
    if (stages.length === 0) throw new StodecError("the file lists no periods. List them under PERIODS.", origin);
    if (this.announced !== undefined && this.announced !== stages.length) {
      this.warnings.add(
        "periods",
        `the header says ${this.announced} periods, but ${stages.length} are listed.`,
        origin,
      );
    }
    if (!this.explicit) this.fillFromStarts();
    if (!this.explicit && stages.length > 1) this.warnOfUnplaced();
    for (const [what, items] of [["row", rows] as const, ["column", columns] as const]) {
      const missing = items.find((item) => item.stage < 0);
      if (!missing) continue;
      const remedy = this.explicit
        ? `List it under ${what.toUpperCase()}S.`
        : `Name it as the first period's first ${what}.`;
      throw new StodecError(
        `${what} "${missing.name}" is in no period. ${remedy}`,
        this.explicit ? origin : stages[0].origin,
      );
    }
  }

  private readOpening(line: Line): void {
    const word = line.keyword;
    if (word === "TIME" || word === "NAME") return;
    if (word === "STOCH" || word === "ROWS")
      line.fail("this is not a time file: it has no PERIODS. Check the order of the files.");
    if (line.count >= 3 && this.core.hasColumn(line.fields[0]))
      line.fail("this line belongs to no section. Put PERIODS before it.");
    if (word !== "PERIODS" && word !== "PERIOD") this.unknownSection(line);
    this.section = "PERIODS";
    this.header = line.origin();
    for (const option of line.fields.slice(1, line.count)) {
      if (/^\d+$/.test(option)) this.announced = Number(option);
      else if (/^(IM|EX)PLICIT$/i.test(option)) this.explicit = /^EX/i.test(option);
      else if (!/^(LP|IP|MIP|MILP|QP)$/i.test(option))
        line.fail(`"${option}" is not a form of PERIODS. Use IMPLICIT or EXPLICIT.`);
    }
  }

  private readPeriod(line: Line): void {
    const { stages } = this.core.draft;
    this.explicit ??= line.count < 3 && !this.core.hasColumn(line.fields[0]);
    if (!this.explicit) this.readStart(line);
    const name = detached(line.span(this.explicit ? 0 : 2));
    if (this.stageIndex.has(name)) line.fail(`duplicate period name "${name}". Give each period a name of its own.`);
    checkRoom(line, "periods", stages.length);
    this.stageIndex.set(name, stages.push({ name, origin: line.origin() }) - 1);
  }

  private readStart(line: Line): void {
    if (line.count === 1) this.unknownSection(line);
    if (line.count < 3) line.fail("a period takes its first column, its first row and its name. Add what is missing.");
    const [columnName, rowName] = line.fields;
    const column = this.core.column(line, columnName);
    const index = this.core.row(line, rowName);
    const previous = this.starts.at(-1);
    const isObjective = rowName === this.core.draft.objectiveName;
    const row = isObjective ? (previous ? undefined : 0) : index >= 0 ? index : this.core.freeRows.get(rowName);
    const remedy = "List the periods in the core's order, or use an explicit time file.";
    if (previous && column <= previous.column) {
      line.fail(`column "${columnName}" does not come after the previous period's first column in the core. ${remedy}`);
    }
    if (row !== undefined && this.starts.some((start) => row < (start.row ?? 0))) {
      line.fail(`row "${rowName}" comes before an earlier period's first row in the core. ${remedy}`);
    }
    if (line.count > 4 && this.core.hasColumn(line.fields[3]))
      line.fail("the line holds two periods. Give each its own.");
    this.starts.push({ column, row });
  }

  private fillFromStarts(): void {
    const { rows, columns } = this.core.draft;
    let [rowEnd, columnEnd] = [rows.length, columns.length];
    for (let stage = this.starts.length - 1; stage >= 0; stage--) {
      const { column, row = rowEnd } = this.starts[stage];
      while (rowEnd > row) rows[--rowEnd].stage = stage;
      while (columnEnd > column) columns[--columnEnd].stage = stage;
    }
  }

  private warnOfUnplaced(): void {
    const { columns, stages } = this.core.draft;
    for (const [j, origin] of this.core.unplaced) {
      const { name, stage } = columns[j];
      const message = `column "${name}" is not in COLUMNS, so it stands last, in period "${stages[stage].name}". For another period, list it there with a cost of 0.`;
      this.warnings.add("columns outside COLUMNS", message, origin);
    }
  }

  private readAssignment(line: Line): void {
    const { core } = this;
    const name = line.fields[0];
    if (line.count === 1 && !core.hasRow(name) && !core.hasColumn(name)) this.unknownSection(line);
    const index = this.section === "ROWS" ? core.row(line, name) : core.column(line, name);
    const period = line.span(1);
    const stage = this.stageIndex.get(period);
    if (stage === undefined) {
      const remedy = didYouMean(period, this.stageIndex.keys()) || " Put one of those names after the row or column.";
      line.fail(`period "${period}" is not listed under PERIODS.${remedy}`);
    }
    if (index < 0) return;
    const item = (this.section === "ROWS" ? core.draft.rows : core.draft.columns)[index];
    if (item.stage >= 0) line.fail(`"${name}" already has a period. List it once.`);
    item.stage = stage;
  }
}
