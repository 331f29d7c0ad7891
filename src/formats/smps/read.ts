// Reads the three files into one draft, and assembles it.
import { assemble } from "../../model/building/assemble.js";
import type { Draft } from "../../model/building/draft.js";
import { INFINITE } from "../../model/building/unchecked.js";
import { StodecError } from "../../model/errors.js";
import type { Model, Sense } from "../../model/model.js";
import { Warnings } from "../../model/warnings.js";
import type { Census } from "../common/census.js";
import { noteFiles } from "../common/input-files.js";
import { OverLimit } from "../common/limits.js";
import { type Line, scanLines } from "../common/line.js";
import { Core } from "../common/program-file.js";
import type { Parser } from "../common/sections.js";
import { opensLp } from "../lp/headings.js";
import { LpParser } from "../lp/read.js";
import { MpsParser, NotFixedFormat, type Preamble } from "../mps/read.js";
import { disk, readLine } from "../text/index.js";
import { type Located, notRegular, ROLES } from "./locate.js";
import { costAsConstant, readSymbols } from "./pysp.js";
import { StochParser } from "./stoch.js";
import { TimeParser } from "./time.js";

/**
 * Without a stoch file, nothing in the model is random. A model keeps a row's constant within its right-hand side, so a
 * caller that replaces that gives `rowConstants`, which is filled by the rows' names.
 */
export async function readModel(
  files: Omit<Located, "stoch"> & { stoch?: string; rowConstants?: Map<string, number> },
  normalStddev: boolean,
  sense?: Sense,
): Promise<Model> {
  for (const file of ROLES.flatMap((role) => files[role] ?? [])) {
    if ((await disk.kindOfPath(file)) === "other") throw notRegular(file);
  }
  const read = async () => {
    const core = await readCore(files.core);
    const { draft } = core;
    draft.sense = sense ?? draft.sense;
    if (files.note) draft.warnings.add("files", files.note, { file: disk.paths.dirname(files.core) });
    await parse(files.time, draft, new TimeParser(files.time, core));
    if (files.stoch !== undefined) await parse(files.stoch, draft, new StochParser(files.stoch, core, normalStddev));
    for (const [i, constant] of core.rowConstants) files.rowConstants?.set(draft.rows[i].name, constant);
    const symbols = await readSymbols(files.core, draft);
    settleInfinities(draft);
    const model = costAsConstant(assemble(draft));
    noteFiles(model, [files.core, files.time, files.stoch, files.list, symbols]);
    return model;
  };
  return quotingFaults(read());
}

async function parse(file: string, draft: Draft, parser: Parser): Promise<void> {
  let census: Census | undefined;
  const countIfLarge = async () => {
    if (census) return;
    census = parser.census?.();
    if (census) await scanLines(file, new Warnings(), census);
  };
  const read = (line: Line) => {
    try {
      parser.read(line);
    } catch (error) {
      const lastWord = parser instanceof CoreParser && parser.isLp ? "END" : "ENDATA";
      if (error instanceof StodecError && line.isUnfinished && line.text.trim().toUpperCase() !== lastWord)
        error.message = error.message.replace(/\n|$/, " The file ends in this line, so it may be cut short.$&");
      throw error;
    }
  };
  await scanLines(file, draft.warnings, read, countIfLarge);
  parser.finish();
}

/** Fixed format differs from free only where names hold blanks, and free format fails on those. */
export async function readCore(file: string): Promise<Core> {
  const free = new CoreParser(new Core(file), false);
  try {
    return await free.run();
  } catch (error) {
    if (!(error instanceof StodecError) || error.line === undefined || free.isLp || error instanceof OverLimit)
      throw error;
    const line = error.line;
    return new CoreParser(new Core(file), true).run().catch((other) => {
      if (other instanceof NotFixedFormat) throw error;
      throw other instanceof StodecError && (other.line ?? Infinity) <= line ? error : other;
    });
  }
}

/** Tells MPS from LP by the first line that is not a comment. */
class CoreParser implements Parser {
  private parser?: Parser;
  private readonly preamble: Preamble = {};

  constructor(
    private readonly core: Core,
    private readonly fixed: boolean,
  ) {}

  get isLp(): boolean {
    return this.parser instanceof LpParser;
  }

  async run(): Promise<Core> {
    await parse(this.core.file, this.core.draft, this);
    return this.core;
  }

  read: Parser["read"] = (line) => {
    if (!this.parser) {
      const sense = /^\*\s*SENSE:\s*(min|max)/i.exec(line.text)?.[1].toLowerCase();
      if (sense) this.preamble.sense = { value: sense === "max" ? "max" : "min", origin: line.origin() };
      if (/^\*\s*Source:\s*Pyomo/.test(line.text)) this.preamble.isPyomo = true;
      if (line.isComment || line.text.trim() === "") return;
      this.parser = opensLp(line.text) ? new LpParser(this.core) : new MpsParser(this.core, this.fixed, this.preamble);
    }
    this.parser.read(line);
  };

  census(): Census | undefined {
    return this.parser?.census?.();
  }

  finish(): void {
    (this.parser ?? new MpsParser(this.core, this.fixed, this.preamble)).finish();
  }
}

/** An infinite right-hand side makes its row free, unless it only holds the place of a random one. */
export function settleInfinities(draft: Draft): void {
  for (const source of draft.sources) {
    const tables = source.kind === "discrete" ? [source.values] : [source.offsets, source.coefficients];
    const places = source.entries.map((entry) => draft.random[entry]);
    for (const table of tables) {
      for (let k = 0; k < table.length; k++) {
        if (Math.abs(table[k]) < INFINITE) continue;
        const place = places[k % places.length];
        table[k] *= Infinity;
        if (source.kind === "discrete" && place.kind === (table[k] > 0 ? "upper" : "lower")) continue;
        const message = `${draft.describe(place)} is infinite (1e20 or more) in some outcome. Give it a finite value in each.`;
        throw new StodecError(message, place.origin);
      }
    }
  }
  const random = new Set(draft.random.filter(({ kind }) => kind === "rhs").map(({ row }) => row));
  draft.rows.forEach((row, i) => {
    if (Number.isFinite(row.rhs)) return;
    Object.assign(row, random.has(i) ? { rhs: 0 } : { rhs: 0, below: Infinity, above: Infinity });
  });
}

/** Some faults show only after their line has gone by. It is fetched again for the message. */
async function withQuote(error: StodecError): Promise<StodecError> {
  const { file, line, message } = error;
  if (file === undefined || line === undefined || message.includes(`\n${String(line).padStart(5)} | `)) return error;
  const text = await readLine(file, line).catch(() => undefined);
  return new StodecError(message.slice(`${file}:${line}: `.length), { file, line, text: text?.trimEnd() });
}

/** Adds the line at fault to an error in the reading. */
export const quotingFaults = (reading: Promise<Model>): Promise<Model> =>
  reading.catch(async (error) => {
    throw error instanceof StodecError ? await withQuote(error) : error;
  });
