// A core file in MPS format, free or fixed.
import { StodecError } from "../../model/errors.js";
import type { Origin, Sense } from "../../model/model.js";
import { type Census, LARGE, mpsCensus } from "../common/census.js";
import { detached, type Line } from "../common/line.js";
import { type Core, OBJECTIVE } from "../common/program-file.js";
import { SectionParser } from "../common/sections.js";
import { Limits, makeInteger } from "./limits.js";
import { QuadraticSection } from "./quadratic.js";

const SECTIONS = [
  "NAME",
  "OBJSENSE",
  "OBJNAME",
  "ROWS",
  "LAZYCONS",
  "COLUMNS",
  "RHS",
  "RANGES",
  "BOUNDS",
  "QUADOBJ",
  "QMATRIX",
];
const SYNONYMS = new Map([
  ["OBJSENCE", "OBJSENSE"],
  ["OBJSENS", "OBJSENSE"],
]);
const UNSUPPORTED = new Map([
  ["SOS", "SOS constraints"],
  ["SETS", "SOS constraints"],
  ["QCMATRIX", "quadratic constraints"],
  ["QSECTION", "QSECTION terms (QUADOBJ and QMATRIX are read)"],
  ["CSECTION", "cones"],
  ["INDICATORS", "indicator constraints"],
  ["GENCONS", "general constraints"],
  ["PWLOBJ", "piecewise linear objectives"],
  ["USERCUTS", "user cuts"],
]);

/** What the comments at the head of a file say. */
export interface Preamble {
  /** PuLP's `*SENSE:Maximize` or `*SENSE:Minimize`. */
  sense?: { value: Sense; origin: Origin };
  isPyomo?: boolean;
}

/** Ends an attempt to read a file as fixed format. */
export class NotFixedFormat extends Error {}

export class MpsParser extends SectionParser {
  private section = "";
  private readonly seen = new Set<string>();
  private readonly limits: Limits;
  private readonly quadratic: QuadraticSection;
  private objective?: string;
  private senseGiven = false;
  private column = -1;
  private columnName = "";
  /** By column. */
  private readonly costGiven: boolean[] = [];
  private readonly scattered = new Set<number>();
  /** The INTORG marker that is open. */
  private marker?: Origin;

  constructor(
    core: Core,
    private readonly fixed: boolean,
    private readonly preamble: Preamble,
  ) {
    super(core.file, core, SECTIONS);
    this.limits = new Limits(core);
    this.quadratic = new QuadraticSection(core, preamble.isPyomo ?? false);
  }

  census(): Census | undefined {
    const { rows, columns } = this.core.draft;
    return rows.length + columns.length + this.quadratic.size > LARGE ? mpsCensus() : undefined;
  }

  protected parse(line: Line): void {
    if ((line.count <= 2 || this.section === "") && this.readHeader(line)) return;
    if (this.fixed && !this.section.startsWith("OBJ")) this.joinFixed(line);
    if (this.section === "COLUMNS") this.readColumn(line);
    else if (this.section === "ROWS" || this.section === "LAZYCONS") this.readRow(line);
    else if (this.section === "RHS" || this.section === "RANGES") this.limits.readRowValues(line, this.section);
    else if (this.section === "BOUNDS") this.limits.readBound(line);
    else if (this.section === "QUADOBJ" || this.section === "QMATRIX") this.quadratic.read(line, this.section);
    else if (this.section === "OBJSENSE" && !this.senseGiven) this.readSense(line, 0);
    else if (this.section === "OBJNAME" && this.objective === undefined) this.objective = line.span(0);
    else if (line.isIndented && line.count > 1) line.fail("this line belongs to no section. Put ROWS before the rows.");
    else this.unknownSection(line);
  }

  protected complete(): void {
    const { file } = this;
    if (this.core.draft.columns.length === 0) {
      throw new StodecError("the core has no columns. It needs a ROWS and a COLUMNS section.", { file });
    }
    if (this.marker) {
      this.warnings.add("markers", "no INTEND closes this marker, so every later column is integer.", this.marker);
    }
    this.limits.finish();
    this.quadratic.finish();
    // PuLP bounds every column that it has ever been shown.
    if (!this.preamble.sense) this.limits.checkUnusedColumns();
    this.core.warnOfUnusedColumns();
    this.settleSense();
  }

  protected override opensComment(line: Line, k: number): boolean {
    const { core, section } = this;
    const field = line.fields[k];
    if (this.fixed && line.isInsideName(k)) return false;
    if (core.hasRow(field) || core.hasColumn(field)) return false;
    if (k === 0) return !(line.count > 2 && core.hasRow(line.fields[1]) && line.isNumber(2));
    if (k === 1 && (section === "ROWS" || section === "LAZYCONS") && line.fields[0].length === 1) return false;
    if (field === "$") return true;
    if (k === 1) return SECTIONS.includes(line.keyword) && !/^(OBJ)?NAME$/.test(line.keyword);
    // With a number after it, the word is more likely a misspelt name.
    return section === "ROWS" || !((k === 2 && section === "BOUNDS") || (k + 2 === line.count && line.isNumber(k + 1)));
  }

  private settleSense(): void {
    const { draft } = this.core;
    const { sense } = this.preamble;
    if (!sense || sense.value === draft.sense) return;
    const message = this.senseGiven
      ? "this comment and OBJSENSE disagree. OBJSENSE is followed."
      : "the model is maximised, as this comment says. Some solvers ignore it; OBJSENSE MAX tells them too.";
    if (!this.senseGiven) draft.sense = sense.value;
    this.warnings.add("sense", message, sense.origin);
  }

  private joinFixed(line: Line): void {
    if (!line.joinFixed()) throw new NotFixedFormat();
    for (const field of line.fields.slice(0, line.count)) if (field.includes(" ")) this.core.spacedNames.add(field);
  }

  private readHeader(line: Line): boolean {
    const word = SYNONYMS.get(line.keyword) ?? line.keyword;
    if (line.count === 2 && this.core.hasRow(line.fields[0]) && line.isNumber(1)) return false;
    const unsupported = UNSUPPORTED.get(word);
    if (unsupported)
      line.fail(`the ${word} section is not supported: stodec has no ${unsupported}. Restate or remove it.`);
    if (this.section === "" && /^(TIME|PERIODS|STOCH)$/.test(word)) {
      line.fail(
        `this is a ${word === "STOCH" ? "stoch" : "time"} file, given as the core. Check the order of the files.`,
      );
    }
    if (!SECTIONS.includes(word)) {
      if (line.count === 1 && !this.section.startsWith("OBJ") && !line.isIndented) this.unknownSection(line);
      return false;
    }
    this.open(line, word);
    return true;
  }

  private open(line: Line, word: string): void {
    const { draft } = this.core;
    if (this.section === "OBJSENSE" && !this.senseGiven) line.fail("OBJSENSE has no value. Put MIN or MAX after it.");
    const holdsSets = word === "RHS" || word === "RANGES" || word === "BOUNDS";
    if (this.seen.has(word) && !holdsSets) line.fail(`this is a second ${word} section. Merge the two.`);
    const needs = /^(COLUMNS|LAZYCONS|RHS|RANGES)$/.test(word) ? "ROWS" : /^(BOUNDS|Q)/.test(word) && "COLUMNS";
    if (needs && !this.seen.has(needs)) line.fail(`${word} comes before any ${needs} section. Put ${needs} first.`);
    if (word === "OBJNAME" && this.seen.has("ROWS")) line.fail("OBJNAME comes after ROWS. Put it first.");
    if (word === "LAZYCONS" && this.section !== "ROWS") line.fail("LAZYCONS must follow ROWS. Move it there.");
    this.seen.add(word);
    this.section = word;
    if (word === "NAME") draft.name = detached(line.span(1).replace(/(^|\s+)FREE$/, ""));
    else if (word === "COLUMNS") this.checkObjective(line);
    else if (holdsSets) this.limits.open(word, line.span(1));
    else if (word === "OBJSENSE" && line.count > 1) this.readSense(line, 1);
    else if (word === "OBJNAME" && line.count > 1) this.objective = line.span(1);
  }

  private readSense(line: Line, field: number): void {
    const sense = /^(min|max)(imi[sz]e|imum)?$/i.exec(line.span(field));
    if (!sense) line.fail(`"${line.span(field)}" is not a sense. OBJSENSE takes MIN or MAX.`);
    this.core.draft.sense = sense[1].toLowerCase() === "max" ? "max" : "min";
    this.senseGiven = true;
  }

  private readRow(line: Line): void {
    const type = line.keyword;
    if (type === "N" && line.count === 6 && line.isNumber(2))
      line.fail("several objectives are not supported. Weigh them into one.");
    if (line.count !== 2)
      line.fail("a row takes a type and a name. A name may hold blanks only in strict fixed format.");
    const name = line.fields[1];
    if (type === "L") this.core.addRow(line, name, Infinity, 0);
    else if (type === "G") this.core.addRow(line, name, 0, Infinity);
    else if (type === "E") this.core.addRow(line, name, 0, 0);
    else if (type === "N") {
      this.core.addFreeRow(line, name);
      this.objective ??= name;
      if (name === this.objective) return;
      const message = `N row "${name}" limits nothing and is left out. The objective is "${this.objective}".`;
      this.warnings.add("further N rows", message, line.origin());
    } else line.fail(`"${line.fields[0]}" is not a row type. Use N, L, G or E.`);
  }

  private checkObjective(line: Line): void {
    const { objective } = this;
    if (objective === undefined) line.fail("ROWS has no objective. Add a row of type N.");
    if (!this.core.freeRows.has(objective))
      line.fail(`OBJNAME names "${objective}", which is not an N row. Correct it.`);
    this.core.draft.objectiveName = detached(objective);
  }

  private readColumn(line: Line): void {
    const { core } = this;
    const { fields, count } = line;
    if (count >= 3 && count <= 4 && /^['"]?MARKER['"]?$/i.test(fields[count - 2]) && !line.isNumber(count - 1)) {
      this.readMarker(line);
      return;
    }
    if (count !== 3 && count !== 5) {
      if (!line.isIndented && !core.hasColumn(fields[0]) && !core.hasRow(fields[1])) this.unknownSection(line);
      line.fail(
        `expected a column and one or two pairs of row and value, but found ${count} fields. Correct the line.`,
      );
    }
    if (fields[0] !== this.columnName) this.startColumn(line);
    for (let k = 1; k < count; k += 2) {
      const row = core.row(line, fields[k]);
      const value = line.finite(k + 1);
      if (row >= 0) core.draft.matrix.add(row, this.column, value, line.number);
      if (row !== OBJECTIVE) continue;
      if (this.costGiven[this.column]) line.fail(`the cost of "${this.columnName}" is given twice. Keep one.`);
      this.costGiven[this.column] = true;
      core.draft.columns[this.column].cost = value;
    }
  }

  private startColumn(line: Line): void {
    const name = line.fields[0];
    const { columns, columnIndex } = this.core.draft;
    const earlier = columnIndex.get(name);
    this.column = earlier ?? this.core.addColumn(line, name);
    this.columnName = name;
    if (earlier === undefined) {
      this.costGiven.push(false);
      if (this.marker) makeInteger(columns[this.column], line);
    } else if (columns[earlier].integer !== (this.marker !== undefined)) {
      line.fail(`column "${name}" is listed both inside and outside the integer markers. Keep its lines together.`);
    } else if (!this.scattered.has(earlier)) {
      this.scattered.add(earlier);
      const message = `the lines of column "${name}" are apart, and are read as one column. If they are two, rename one.`;
      this.warnings.add("columns whose lines are apart", message, line.origin());
    }
  }

  private readMarker(line: Line): void {
    const kind = line.fields[line.count - 1].replace(/['"]/g, "").toUpperCase();
    if (kind.startsWith("SOS")) line.fail("SOS constraints are not supported. Restate them with integer columns.");
    if (kind !== "INTORG" && kind !== "INTEND") line.fail(`unknown marker "${kind}". Use 'INTORG' or 'INTEND'.`);
    this.columnName = "";
    this.marker = kind === "INTORG" ? line.origin() : undefined;
  }
}
