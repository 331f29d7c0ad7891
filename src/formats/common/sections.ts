// What the core, time and stoch files share: comments, sections, and ENDATA.
import { StodecError } from "../../model/errors.js";
import type { Origin } from "../../model/model.js";
import { didYouMean } from "../../model/names/suggest.js";
import type { Warnings } from "../../model/warnings.js";
import type { Census } from "./census.js";
import type { Line } from "./line.js";
import type { Core } from "./program-file.js";

export interface Parser {
  read(line: Line): void;
  /** A census of the file, if so much has been read that one is called for. */
  census?(): Census | undefined;
  /** After the last line. */
  finish(): void;
}

/** A file that stops at the end of a line can look whole, so its last word is the only proof that it is. */
export function cutShort(lastWord: "END" | "ENDATA", origin: Origin): StodecError {
  const remedy = `Export or copy it again. If it is complete, add ${lastWord} as its last line.`;
  return new StodecError(`the file ends here without ${lastWord}, so it may be cut short. ${remedy}`, origin);
}

export abstract class SectionParser implements Parser {
  private ended: "no" | "yes" | "and warned" = "no";
  private lastLine = 0;
  protected readonly warnings: Warnings;

  constructor(
    protected readonly file: string,
    protected readonly core: Core,
    private readonly sections: readonly string[],
  ) {
    this.warnings = core.draft.warnings;
  }

  /** A line that has been split, and is neither blank nor a comment nor ENDATA. */
  protected abstract parse(line: Line): void;
  protected abstract complete(): void;

  /** Whether field k, which starts with $, opens a comment. Names may start with $ too. */
  protected opensComment({ fields }: Line, k: number): boolean {
    return fields[k] === "$" && !this.core.hasRow("$") && !this.core.hasColumn("$");
  }

  private readonly isComment = (line: Line, k: number) => this.opensComment(line, k);

  read(line: Line): void {
    if (line.isComment) return;
    line.split();
    line.dropComment(this.isComment);
    if (line.count === 0) return;
    this.lastLine = line.number;
    if (line.count === 1 && /^ENDD?ATA$/i.test(line.fields[0])) this.ended = "yes";
    else if (this.ended === "no") this.parse(line);
    else this.afterEnd(line);
  }

  finish(): void {
    const { file } = this;
    if (this.lastLine === 0) throw new StodecError("the file is empty. Check that it is the right one.", { file });
    if (this.ended === "no") throw cutShort("ENDATA", { file, line: this.lastLine });
    this.complete();
  }

  protected unknownSection(line: Line): never {
    const remedy =
      didYouMean(line.keyword, [...this.sections, "ENDATA"]) || ` This file takes ${this.sections.join(", ")}.`;
    return line.fail(`unknown section "${line.fields[0].slice(0, 40)}".${remedy}`);
  }

  private afterEnd(line: Line): void {
    if (this.sections.includes(line.keyword) && !line.isIndented) {
      line.fail("another section follows ENDATA. Move ENDATA to the end of the file, or delete what follows it.");
    }
    if (this.ended === "yes")
      this.warnings.add("text after ENDATA", "the text after ENDATA is not read.", line.origin());
    this.ended = "and warned";
  }
}
