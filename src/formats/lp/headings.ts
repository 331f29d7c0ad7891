// The headings of an LP file. Nothing keeps a modeller from calling a row or a column "gen", "bin" or "end", and the
// tools write such names as they are. So a keyword is a heading only where a name would make no sense, or by its layout.
import { didYouMean } from "../../model/names/suggest.js";
import type { Line } from "../common/line.js";
import type { Core } from "../common/program-file.js";
import type { Token } from "./tokens.js";
import { afterBlanks, BACKSLASH, isDigit } from "./words.js";

const SECTIONS = {
  min: "min(?:imi[sz]e|imum)?",
  max: "max(?:imi[sz]e|imum)?",
  unsupported:
    "semi[- ]?(?:continuous|integers?)|semis?|sos[12]?|pwl(?:obj)?|user[ \\t]+cuts|gen(?:eral)?[ \\t]+cons(?:traints?|trs)?|gencons|scenario",
  rows: "subject[ \\t]+to|such[ \\t]+that|s\\.t\\.|st\\.?|lazy[ \\t]+constraints(?:[ \\t]+-?\\d(?=[ \\t]*(?:\\n|$)))?",
  bounds: "bounds?",
  integers: "generals?|gen|integers?",
  binaries: "binary|binaries|bin",
  end: "end",
};
export type Section = keyof typeof SECTIONS;
const SECTION_NAMES = Object.keys(SECTIONS) as Section[];
const KEYWORD = new RegExp(`(?:(${Object.values(SECTIONS).join(")|(")}))(?=[\\s:\\\\]|$)`, "iy");
const LONG_FORMS = ["BOUNDS", "GENERALS", "INTEGERS", "BINARIES", "BINARY", "SEMI-CONTINUOUS"];

/** Whether a core that starts with this line is in LP format. */
export const opensLp = (text: string) => new RegExp(`^\\s*(\\\\|(${SECTIONS.min}|${SECTIONS.max})\\b)`, "i").test(text);

const WORD = new RegExp(
  `^(${Object.values(SECTIONS).join("|")}|subject|to|such|that|lazy|constraints|free|inf(inity)?)$`,
  "i",
);

/** Whether a word has a meaning of its own somewhere in the format. */
export const isKeyword = (word: string) => WORD.test(word);

export const isObjective = (section?: Section) => section === "min" || section === "max";
export const isList = (section?: Section) => section === "integers" || section === "binaries";

export interface Heading {
  readonly section: Section;
  readonly word: string;
  readonly indent: number;
  /** What follows it on the line, and where in the line that starts. */
  readonly rest: string;
  readonly offset: number;
}

/** What has been read of the statement that is open. */
export interface OpenStatement {
  readonly label?: Token;
  readonly tokens: readonly Token[];
}

const isShort = (word: string) => word.length <= 4;

/** A writer spells all its headings alike: "Generals" and "Binaries", or "gen" and "bin". */
const styleOf = (word: string) => [isShort(word), /^[A-Z]/.test(word), /[A-Z]$/.test(word), /s$/i.test(word)].join();

export class Headings {
  current?: Heading;
  private readonly opened = new Set<Section>();
  /** Whether the first line under the current heading is indented further than it, and the same for the rows. */
  private indentsLines?: boolean;
  private indentsRows = false;

  constructor(private readonly core: Core) {}

  /** The heading that the line starts with, if any. */
  find(line: Line, statement: OpenStatement): Heading | undefined {
    const at = afterBlanks(line.piece, line.start, line.end);
    if (at === line.end || line.piece.charCodeAt(at) === BACKSLASH) return undefined;
    const heading = mayBeKeyword(line.piece, at) ? keywordAt(line, at) : undefined;
    if (heading && this.isHeading(heading, line, statement)) return heading;
    if (this.current && this.indentsLines === undefined) {
      this.indentsLines = at - line.start > this.current.indent;
      if (this.current.section === "rows") this.indentsRows = this.indentsLines;
    }
    return undefined;
  }

  open(heading: Heading): void {
    this.current = heading;
    this.opened.add(heading.section);
    this.indentsLines = undefined;
  }

  /** Fails if a word that names no column is nearly a heading. */
  checkNotMisspelt(line: Line, word: string): void {
    const suggestion = word.length > 5 && line.text.trim() === word && didYouMean(word.toUpperCase(), LONG_FORMS);
    if (suggestion) line.fail(`"${word}" is neither a column nor a section.${suggestion}`);
  }

  private isHeading(heading: Heading, line: Line, statement: OpenStatement): boolean {
    const { current } = this;
    const { section, word, rest } = heading;
    if (!current || isObjective(section)) return !current && isObjective(section);
    if (isList(current.section)) return this.endsList(heading, current, line);
    if (/\s/.test(word)) return true;
    const isDeeper = heading.indent > current.indent;
    const last = statement.tokens.at(-1)?.kind;
    if (last === "sign" || last === "*" || last === "[") return false;
    if (isObjective(current.section)) {
      if (rest.startsWith(":"))
        return section === "rows" && rest === ":" && Boolean(last ?? statement.label ?? current.rest);
      if (/^[-+<>=*^\]]/.test(rest)) return section === "rows" && last !== undefined;
      const mayFollow = section === "rows" || section === "bounds" || section === "end";
      return last === undefined ? mayFollow && !(isDeeper && rest === "") : mayFollow || last !== "number";
    }
    if (rest === ":" && current.section === "bounds") return true;
    if (rest === ":" && section === "bounds") {
      const message = `"${word}:" is read as the name of a row. If it is a heading, remove the colon.`;
      this.core.draft.warnings.add("headings", message, line.origin());
    }
    if (/^[-+<>=*^:]/.test(rest)) return false;
    if (current.section === "bounds") return !/^free$/i.test(rest);
    if (rest !== "" || current.section !== "rows") return true;
    const isOpen = Boolean(last ?? statement.label) && !statement.tokens.some(({ kind }) => kind === "relation");
    return this.core.hasColumn(word) ? !isOpen && !isDeeper : !(isOpen && isDeeper);
  }

  /** Under GENERAL or BINARY, any word could be a column. */
  private endsList(heading: Heading, current: Heading, line: Line): boolean {
    const { section, word, indent } = heading;
    const { columnIndex, columns, warnings } = this.core.draft;
    const j = columnIndex.get(word.split(/\s/)[0]);
    const readAs = (what: string) =>
      warnings.add(
        "headings",
        `"${word}" is read as ${what}. Indent the columns of a list, and no heading.`,
        line.origin(),
      );
    if (j === undefined) {
      if (isList(section) && isShort(word) && !isShort(current.word) && !this.indentsLines) readAs("a heading");
      return true;
    }
    if (indent > current.indent) return false;
    if (this.indentsLines || /\s/.test(word)) return true;
    // PuLP and JuMP indent neither their rows nor their lists, and spell each heading in one way.
    const isFlatWriter = !this.indentsRows && /^(Generals?|Binary|Binaries)$/.test(current.word);
    // An END that more text follows proves to be a column.
    if (section === "end") return !isFlatWriter || word === "End";
    if (section === "rows" || section === "bounds" || this.opened.has(section)) return false;
    if (styleOf(word) !== styleOf(current.word)) {
      if (!isFlatWriter) readAs("a column");
      return false;
    }
    if (columns[j].integer || this.indentsRows) return true;
    return line.fail(`"${word}" may be a heading or the column of that name. Indent the columns of this list.`);
  }
}

/** Every keyword starts with a letter, and then a letter or a point. */
const mayBeKeyword = (piece: string, at: number) => piece.charCodeAt(at) > 64 && !isDigit(piece.charCodeAt(at + 1));

function keywordAt(line: Line, at: number): Heading | undefined {
  KEYWORD.lastIndex = at;
  const match = KEYWORD.exec(line.piece);
  if (!match) return undefined;
  const section = SECTION_NAMES[match.findIndex((group, k) => k > 0 && group !== undefined) - 1];
  const [word] = match;
  const restAt = afterBlanks(line.piece, at + word.length, line.end);
  const rest = line.piece.slice(restAt, line.end).split("\\")[0].trim();
  return { section, word, indent: at - line.start, rest, offset: restAt - line.start + (rest[0] === ":" ? 1 : 0) };
}
