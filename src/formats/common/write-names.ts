// Names and numbers as a written file holds them.
import type { Program } from "../../model/model.js";
import type { Warnings } from "../../model/warnings.js";

/** The shortest text that reads back as the same number. */
export const numberText = (value: number) => (Number.isFinite(value) ? String(value) : value > 0 ? "1e30" : "-1e30");

/** A data line. Its fields stand where fixed format has them, for as long as they are short enough. */
export function dataLine(code: string, first: string, second = "", third = "", fourth = ""): string {
  const rest = fourth === "" ? third : `${third.padEnd(12)}   ${fourth}`;
  return `${` ${code.padEnd(2)} ${first.padEnd(8)}  ${second.padEnd(8)}  ${rest}`.trimEnd()}\n`;
}

export const headerLine = (keyword: string, rest: string) => `${keyword.padEnd(13)} ${rest}\n`;

/** The readers end a field at a control character too. */
const BLANKS = /[\s\p{Cc}]/gu;

type NameTest = (name: string) => boolean;

/** Free format cannot hold blanks, so they become underscores. A name that `isBarred` is cut short and numbered. */
export function plainNames(names: readonly string[], warnings: Warnings, isBarred?: NameTest): readonly string[] {
  const isPlain = (name: string) => !isBarred?.(name) && name.search(BLANKS) < 0;
  if (names.every(isPlain)) return names;
  const taken = new Set(names);
  return names.map((name, k) => {
    if (isPlain(name)) return name;
    const stem = isBarred?.(name) ? `${name.slice(0, 40)}_${k + 1}` : name;
    const plain = unusedName(stem.replace(BLANKS, "_"), (candidate) => taken.has(candidate));
    taken.add(plain);
    warnings.add("changed names", `"${name}" is written as "${plain}", because other readers cannot take it as it is.`);
    return plain;
  });
}

function unusedName(stem: string, isTaken: NameTest): string {
  let name = stem;
  for (let count = 1; isTaken(name); count++) name = `${stem}${count}`;
  return name;
}

export class Names {
  readonly problem: string;
  readonly objective: string;
  readonly rows: readonly string[];
  readonly columns: readonly string[];
  /** The names of the sets, which no row or column may share: a stoch file tells them apart by name alone. */
  readonly rhs: string;
  readonly ranges: string;
  readonly bounds: string;

  constructor(program: Program, warnings: Warnings, isBarred?: NameTest) {
    this.problem = program.name.trim().replace(BLANKS, "_").slice(0, 100) || "MODEL";
    const rows = plainNames([...program.rows.map(({ name }) => name), program.objectiveName], warnings, isBarred);
    this.objective = rows[rows.length - 1];
    this.rows = rows;
    this.columns = plainNames(
      program.columns.map(({ name }) => name),
      warnings,
      isBarred,
    );
    const setName = (stem: string) => unusedName(stem, (name) => rows.includes(name) || this.columns.includes(name));
    this.rhs = setName("RHS");
    this.ranges = setName("RANGE");
    this.bounds = setName("BOUND");
  }
}
