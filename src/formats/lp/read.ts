// A core file in CPLEX LP format. Columns stand in the order in which they first appear.
import type { Mutable } from "../../model/building/draft.js";
import { StodecError } from "../../model/errors.js";
import type { QuadraticTerm } from "../../model/model.js";
import { type Census, LARGE, lpCensus } from "../common/census.js";
import { detached, type Line } from "../common/line.js";
import type { Core } from "../common/program-file.js";
import { cutShort, type Parser } from "../common/sections.js";
import { checkedRhs } from "../mps/limits.js";
import { LpColumns } from "./columns.js";
import { Statement, type Sum, settleInfinities, sides } from "./expression.js";
import { type Heading, Headings, isList, isObjective, type Section } from "./headings.js";
import { Spelling } from "./spelling.js";
import { type Relation, type Token, Tokeniser, type TokenReader } from "./tokens.js";
import { endsNamesAtBlanks, isInfinity } from "./words.js";

export class LpParser implements Parser, TokenReader {
  label?: Token;
  tokens: Token[] = [];
  private section?: Section;
  private line!: Line;
  private readonly headings: Headings;
  private readonly spelling: Spelling;
  private readonly tokeniser: Tokeniser;
  private readonly columns: LpColumns;
  /** The comments before the objective. */
  private preamble = "";
  /** The list that END closed, if a column has that name too. */
  private listBeforeEnd?: Heading;
  private objectiveIsNamed = false;
  /** Some token of the statement is spelt `inf`. */
  private holdsInfinity = false;
  /** For each column, its latest position in the matrix, so that its terms in one row add up. */
  private readonly latest: number[] = [];
  /** Where in the matrix the next row's terms begin. */
  private rowStart = 0;

  constructor(private readonly core: Core) {
    this.headings = new Headings(core);
    this.spelling = new Spelling(core.draft);
    this.tokeniser = new Tokeniser(this, this.spelling);
    this.columns = new LpColumns(core, this.headings, this.spelling);
  }

  read(line: Line): void {
    if (line.isComment && this.tokens.at(-1)?.kind !== "name") return;
    this.line = line;
    if (this.listBeforeEnd && !/^\s*(\\|$)/.test(line.text)) this.reopen(this.listBeforeEnd);
    const heading = this.headings.find(line, this);
    if (heading) this.open(heading);
    else if (!this.section && line.number < 10) this.preamble += `${line.text.trim()}\n`;
    const from = heading?.offset ?? 0;
    if (isList(this.section)) this.columns.readList(line, from, this.section === "binaries");
    else if (this.section === "unsupported") this.refuseContents(line.text.slice(from));
    else if (this.section !== "bounds" || !this.columns.readPlainBounds(line, from)) this.tokeniser.read(line, from);
    if (this.section === "bounds" || (this.section === "rows" && this.endsRow())) this.flush();
  }

  finish(): void {
    const { draft, file } = this.core;
    if (this.section !== "end") throw cutShort("END", { file, line: this.line.number });
    if (draft.columns.length === 0)
      throw new StodecError("the core has no columns. Check that it is complete.", { file });
    for (const { name } of draft.columns.filter(({ name }) => isInfinity(name))) {
      const message = `"${name}" stands among the columns, and is read as one. If it means infinity, remove it.`;
      draft.warnings.add("numbers as names", message, { file });
    }
    this.columns.finish();
    this.core.warnOfUnusedColumns();
  }

  census(): Census | undefined {
    const { rows, columns } = this.core.draft;
    return rows.length + columns.length > LARGE ? lpCensus() : undefined;
  }

  wantsLabel(): "row" | "objective" | "none" {
    if (this.tokens.length > 0 || this.label) return "none";
    return this.section === "rows" ? "row" : isObjective(this.section) ? "objective" : "none";
  }

  wantsTerms(): "any" | "signed" | "none" {
    const { section, tokens } = this;
    if (tokens.length > 1 || (section !== "rows" && !isObjective(section))) return "none";
    return tokens.length === 0 ? "any" : tokens[0].kind === "terms" ? "signed" : "none";
  }

  hasColumn(name: string): boolean {
    return this.core.hasColumn(name);
  }

  takeTerm(name: string, coefficient: number): void {
    const { number, end } = this.line;
    if (this.tokens.length === 0) this.tokens.push({ kind: "terms", text: name, value: 0, line: number, end });
    this.addTerm(name, coefficient, number);
  }

  takeLimit(relation: Relation, value: number): void {
    const { label } = this;
    this.tokens.pop();
    this.label = undefined;
    this.addRow(label, relation, value, Infinity);
  }

  wantsLimit(): boolean {
    return this.section === "rows" && this.wantsTerms() === "signed";
  }

  take(token: Token): void {
    const { section, line, tokens } = this;
    if (section === undefined) line.fail("an LP file opens with its objective. Put MINIMIZE or MAXIMIZE first.");
    if (section === "end") line.fail("text follows END. Move END to the end of the file, or delete what follows it.");
    if (token.kind !== "label") {
      if (token.kind === "name" && isInfinity(token.text)) this.holdsInfinity = true;
      if (token.kind === "sign" && tokens.at(-1)?.kind === "name" && line.piece[token.end - 2] === " ")
        this.spelling.spacesSigns = true;
      tokens.push(token);
      return;
    }
    if (section === "rows") this.flush();
    else if (section === "bounds" || this.label || tokens.length > 0)
      line.fail(`row "${token.text}" stands outside the constraints. Put it under SUBJECT TO.`);
    this.label = token;
  }

  private open(heading: Heading): void {
    const { section, word, rest } = heading;
    if (section === "min" || section === "max") {
      if (/^multi-objectives?\b/i.test(rest))
        this.line.fail("several objectives are not supported. Weigh them into one.");
      this.core.draft.sense = section;
      this.spelling.atBlanks = endsNamesAtBlanks(this.preamble, this.line.text.trim());
    } else this.flush();
    if (section !== "rows") this.spelling.check();
    if (section === "end" && isList(this.section) && this.hasColumn(word)) this.listBeforeEnd = this.headings.current;
    this.headings.open(heading);
    this.section = section;
  }

  /** What looked like END was a column of the list. */
  private reopen(list: Heading): void {
    const { word } = this.headings.current ?? list;
    this.columns.addInteger(this.line, word, list.section === "binaries");
    this.headings.open(list);
    this.section = list.section;
    this.listBeforeEnd = undefined;
  }

  /** HiGHS writes the heading of a section that it has no use for, so only contents are refused. */
  private refuseContents(text: string): void {
    if (/^\s*(\\|$)/.test(text)) return;
    const word = this.headings.current?.word.toUpperCase();
    this.line.fail(`the ${word} section is not supported. Restate it with rows and integer columns.`);
  }

  /** Whether the tokens end with a relation and a constant. */
  private endsRow(): boolean {
    const { tokens } = this;
    if (tokens.length < 2) return false;
    if (this.holdsInfinity && isInfinity(tokens[tokens.length - 1].text)) settleInfinities(tokens, this);
    let at = tokens.length - 1;
    if (tokens[at].kind !== "number") return false;
    while (at > 0 && (tokens[at].kind === "number" || tokens[at].kind === "sign")) at--;
    return tokens[at].kind === "relation";
  }

  private flush(): void {
    const { tokens, label, section } = this;
    const { draft, file } = this.core;
    if (this.holdsInfinity) settleInfinities(tokens, this);
    this.holdsInfinity = false;
    if (tokens.length > 0) this.tokens = [];
    this.label = undefined;
    if (isObjective(section)) {
      this.objectiveIsNamed = label !== undefined;
      draft.objectiveName = detached(label?.text ?? "obj");
      this.core.addFreeRow(this.line, draft.objectiveName);
      this.addObjective(new Statement(tokens, file));
    } else if (tokens.length === 0) {
      if (label)
        throw new StodecError(`row "${label.text}" is empty. Complete or remove it.`, { file, line: label.line });
    } else if (section === "rows") this.readRow(label, tokens);
    else this.columns.addBound(this.line, tokens);
  }

  private column(name: string): number {
    const j = this.core.draft.columnIndex.get(name) ?? this.core.addColumn(this.line, name);
    while (this.latest.length <= j) this.latest.push(-1);
    return j;
  }

  /** To the objective, or to the row that is being read. */
  private addTerm(name: string, coefficient: number, line: number): void {
    const { columns, rows, matrix } = this.core.draft;
    const j = this.column(name);
    if (this.section !== "rows") columns[j].cost += coefficient;
    else if (this.latest[j] >= this.rowStart) matrix.values[this.latest[j]] += coefficient;
    else {
      this.latest[j] = matrix.count;
      matrix.add(rows.length, j, coefficient, line);
    }
  }

  private addTerms({ names, coefficients }: Sum): void {
    for (let k = 0; k < names.length; k++) this.addTerm(names[k].text, coefficients[k], names[k].line);
  }

  private addObjective(statement: Statement): void {
    const { draft, file } = this.core;
    const [sum] = statement.sums;
    if (statement.relations.length > 0)
      statement.fail("the objective holds a relation. Put SUBJECT TO before the rows.");
    if (!Number.isFinite(sum.constant))
      statement.fail("the objective's constant counts as infinite. Keep it below 1e20.");
    draft.constant = sum.constant;
    this.addTerms(sum);
    const terms = new Map<string, Mutable<QuadraticTerm>>();
    for (const product of sum.products) {
      const [first, second] = [this.column(product.first.text), this.column(product.second.text)].sort((a, b) => a - b);
      const term = terms.get(`${first} ${second}`) ?? {
        first,
        second,
        value: 0,
        origin: { file, line: product.first.line },
      };
      term.value += first === second ? 2 * product.value : product.value;
      terms.set(`${first} ${second}`, term);
    }
    for (const term of terms.values()) draft.quadratic.push(term);
  }

  private readRow(label: Token | undefined, tokens: Token[]): void {
    const [first] = tokens;
    const statement = new Statement(tokens, this.core.file);
    if (statement.sums.some((sum) => sum.products.length > 0))
      statement.fail("quadratic constraints are not supported. Restate the row.", first);
    const { sum, limits } = sides(statement, first);
    const [relation, rhs] = limits[0];
    const range = limits.length > 1 ? (rhs - limits[1][1]) * (relation === "<=" ? 1 : -1) : Infinity;
    if (!(range >= 0)) statement.fail("the ends of this range are the wrong way round. Swap them.", first);
    this.addTerms(sum);
    const i = this.addRow(label, relation, rhs - sum.constant + 0, range);
    if (sum.constant === 0) return;
    this.core.rowConstants.set(i, sum.constant);
    if (!this.spelling.atBlanks) return;
    const message = "a number among the columns is read as a constant. If it is the name of a column, rename it.";
    this.core.draft.warnings.add("numbers as names", message, { file: this.core.file, line: first.line });
  }

  private addRow(label: Token | undefined, relation: Relation, rhs: number, range: number): number {
    const { core, line } = this;
    const { draft, file } = core;
    let name = label?.text ?? `c${draft.rows.length + 1}`;
    if (label && !this.objectiveIsNamed && name === draft.objectiveName) {
      core.freeRows.clear();
      while (name === draft.objectiveName || core.hasRow(draft.objectiveName)) draft.objectiveName += "_";
      core.freeRows.set(draft.objectiveName, 0);
    }
    while (core.hasRow(name)) {
      const message = `duplicate row name "${name}". Give each row a name of its own.`;
      if (label) throw new StodecError(message, { file, line: label.line });
      name += "_";
    }
    this.rowStart = draft.matrix.count;
    const i = core.addRow(line, name, relation === "<=" ? range : 0, relation === ">=" ? range : 0);
    draft.rows[i].rhs = checkedRhs(line, draft.rows[i], rhs);
    return i;
  }
}
