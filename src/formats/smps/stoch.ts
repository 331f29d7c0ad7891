// The stoch file: its sections, and which reader takes each line.
import type { Law } from "../../model/model.js";
import { didYouMean } from "../../model/names/suggest.js";
import { type Census, LARGE, stochCensus, WEIGHT_OF_ENTRY } from "../common/census.js";
import type { Line } from "../common/line.js";
import type { Core } from "../common/program-file.js";
import { SectionParser } from "../common/sections.js";
import { Entries, type Mode } from "./stoch-entries.js";
import { LAWS, type StochContext } from "./stoch-fields.js";
import { type Independent, readIndependent } from "./stoch-indep.js";
import { LinearBlock } from "./stoch-linear.js";
import { ListSource, Lists } from "./stoch-lists.js";

const NOT_RECOURSE = "but stodec solves only recourse models. Put a price on the shortfall instead";
const UNSUPPORTED = new Map([
  ["CHANCE", `it holds chance constraints, ${NOT_RECOURSE}`],
  ["ICC", `it holds integrated chance constraints, ${NOT_RECOURSE}`],
  ["NODES", "write the tree as SCENARIOS"],
  ["SIMPLE", "write the surplus and shortage columns in the core"],
  ["ROBUST", "write the penalty in the core"],
  ["PLINQUAD", "write the penalty in the core"],
  ["DISTRIB", "give each law under INDEP or BLOCKS"],
  ["MVNORMAL", "write correlated normals as BLOCKS LINTR"],
  ["SUB", "write a sample from the subroutine as BLOCKS DISCRETE"],
]);
const SECTIONS = ["STOCH", "INDEP", "BLOCKS", "SCENARIOS"];
const HEADER = new RegExp(`^(${[...SECTIONS, "NAME", "TIME", ...UNSUPPORTED.keys()].join("|")})$`, "i");
const MODES = ["REPLACE", "ADD", "MULTIPLY"];
const FORMS: Record<string, string[]> = {
  INDEP: ["DISCRETE", ...LAWS.keys()],
  BLOCKS: ["DISCRETE", "LINTR", "LINTRAN"],
  SCENARIOS: ["DISCRETE"],
};

export class StochParser extends SectionParser {
  private readonly context: StochContext;
  private readonly lists: Lists;
  private readonly sources: (Independent | ListSource | LinearBlock)[] = [];
  private section: "" | "INDEP" | "BLOCKS" | "LINTR" | "SCENARIOS" = "";
  private law?: Law["kind"];
  private mode: Mode = "REPLACE";
  private linearBlock?: LinearBlock;
  private readonly linearNames = new Set<string>();

  constructor(file: string, core: Core, normalStddev: boolean) {
    super(file, core, SECTIONS);
    const stageIndex = new Map(core.draft.stages.map(({ name }, t) => [name, t]));
    this.context = { core, entries: new Entries(core), stageIndex, normalStddev };
    this.lists = new Lists(this.context, (source) => this.sources.push(source));
  }

  census(): Census | undefined {
    const { core } = this;
    return this.lists.count + WEIGHT_OF_ENTRY * core.draft.random.length > LARGE ? stochCensus(core) : undefined;
  }

  protected parse(line: Line): void {
    const { core, entries } = this.context;
    if (core.spacedNames.size > 0) line.joinKnown(core.spacedNames);
    const first = line.fields[0];
    if (HEADER.test(first) && (this.section === "" || !entries.namesEntry(line))) this.readHeader(line);
    else if (this.section === "" && entries.namesEntry(line)) {
      line.fail("this line belongs to no section. Put INDEP, BLOCKS or SCENARIOS before it.");
    } else if (this.section === "" || (line.count <= 3 && !line.isIndented && this.isForeign(line))) {
      this.unknownSection(line);
    } else if (first.length === 2 && /^(BL|SC)$/i.test(first) && !this.isEntry(line)) this.readOpener(line);
    else this.readData(line);
  }

  protected complete(): void {
    const { draft } = this.context.core;
    for (const source of this.sources) {
      draft.sources.push(source instanceof ListSource ? this.lists.source(source) : source.source(this.context));
    }
  }

  /** Whether a line that starts with BL or SC means a column of that name. */
  private isEntry(line: Line): boolean {
    if (!this.context.entries.namesEntry(line)) return false;
    return this.section === "LINTR" ? line.count === 2 || line.isNumber(2) : line.isNumber(2);
  }

  /** Whether the line holds neither a number nor a name from the core. */
  private isForeign(line: Line): boolean {
    const { core } = this.context;
    if (/^(BL|SC|RV)$/i.test(line.fields[0])) return false;
    return line.fields
      .slice(0, line.count)
      .every((name, k) => !line.isNumber(k) && !core.hasRow(name) && !core.hasColumn(name));
  }

  private readHeader(line: Line): void {
    const [word, ...options] = line.fields.slice(0, line.count).map((field) => field.toUpperCase());
    if (word === "TIME") line.fail("this is a time file, given as the stoch file. Check the order of the files.");
    if (word === "STOCH" || word === "NAME") {
      if (this.section !== "") line.fail(`${word} may only open the file. Remove this line.`);
      return;
    }
    for (const name of [word, ...options]) {
      if (UNSUPPORTED.has(name)) line.fail(`${name} is not supported: ${UNSUPPORTED.get(name)}.`);
    }
    this.mode = MODES.includes(options.at(-1) ?? "") ? (options.pop() as Mode) : "REPLACE";
    const forms = FORMS[word];
    if (word === "INDEP" && options.length === 0) line.fail(`INDEP names no law. Add one of ${forms.join(", ")}.`);
    const [form = "DISCRETE", extra] = options;
    if (!forms.includes(form)) {
      line.fail(`${word} ${form} is not supported.${didYouMean(form, forms) || ` ${word} takes ${forms.join(", ")}.`}`);
    }
    if (extra)
      line.fail(`"${extra}" cannot follow the law.${didYouMean(extra, MODES) || ` Use one of ${MODES.join(", ")}.`}`);
    this.section = form.startsWith("LINTR") ? "LINTR" : (word as "INDEP" | "BLOCKS" | "SCENARIOS");
    this.law = LAWS.get(form);
    this.lists.close();
    this.linearBlock = undefined;
  }

  private readOpener(line: Line): void {
    const code = line.keyword;
    if (code === "SC" && this.section === "SCENARIOS") this.lists.readScenarioLine(line, this.mode);
    else if (code === "BL" && this.section === "BLOCKS") this.lists.readBlockLine(line, this.mode);
    else if (code === "BL" && this.section === "LINTR") {
      const block = new LinearBlock(this.context, line, this.mode);
      if (this.linearNames.has(block.name))
        line.fail(`duplicate block name "${block.name}". A LINTR block has one BL line.`);
      this.linearNames.add(block.name);
      this.linearBlock = block;
      this.sources.push(block);
    } else
      line.fail(
        `${code} lines belong in a ${code === "SC" ? "SCENARIOS" : "BLOCKS"} section. Correct the header above.`,
      );
  }

  private readData(line: Line): void {
    if (this.lists.isOpen) this.lists.readValues(line);
    else if (this.linearBlock) this.linearBlock.read(line);
    else if (this.section === "INDEP") {
      const source = readIndependent(this.context, line, this.law, this.mode);
      if (source) this.sources.push(source);
    } else {
      const [section, code] = this.section === "SCENARIOS" ? ["SCENARIOS", "SC"] : ["BLOCKS", "BL"];
      const remedy = "Add one, or head the section INDEP DISCRETE if each line has its own probability.";
      line.fail(`this entry of the ${section} section has no ${code} line before it. ${remedy}`);
    }
  }
}
