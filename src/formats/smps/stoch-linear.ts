// BLOCKS LINTR: each entry of a block is a sum of coefficient × driver, over independent drivers.
import { type DraftLinear, sourceTable } from "../../model/building/draft.js";
import type { Law, Origin } from "../../model/model.js";
import { didYouMean } from "../../model/names/suggest.js";
import type { Line } from "../common/line.js";
import type { Mode, Owner, Target } from "./stoch-entries.js";
import { declaredAt, joinFixedTo, LAWS, lawAt, periodAt, type StochContext } from "./stoch-fields.js";

interface Driver {
  /** A number stands for a CONSTANT. */
  readonly law: Law | number;
  /** Pairs of an entry's position in the block and its coefficient. */
  readonly terms: Iterable<readonly [number, number]>;
}

type Base = Pick<DraftLinear, "name" | "title" | "origin" | "declared" | "entries">;

export function linearSource(context: StochContext, base: Base, mode: Mode, all: readonly Driver[]): DraftLinear {
  const width = base.entries.length;
  const transforms = base.entries.map((entry) => context.entries.transform(entry, mode));
  const offsets = Float64Array.from(transforms, ({ offset }) => offset);
  const count = all.filter(({ law }) => typeof law !== "number").length;
  const coefficients = sourceTable(count, width, base.title, base.origin);
  const drivers: Law[] = [];
  for (const { law, terms } of all) {
    for (const [slot, coefficient] of terms) {
      const scaled = coefficient * transforms[slot].factor;
      if (typeof law === "number") offsets[slot] += scaled * law;
      else coefficients[drivers.length * width + slot] = scaled;
    }
    if (typeof law !== "number") drivers.push(law);
  }
  return { ...base, kind: "linear", offsets, drivers, coefficients };
}

const LAGGED =
  "the lagged time-series form of LINTR is not supported. Write each entry as a sum of independent drivers.";

export class LinearBlock implements Owner {
  readonly name: string;
  readonly title: string;
  readonly entries: number[] = [];
  private readonly origin: Origin;
  private readonly declared: Base["declared"];
  private readonly drivers = new Map<string, Driver>();
  private terms?: Map<number, number>;
  /** How many entries stand before the first driver. */
  private listed = 0;

  /** `line` is the block's BL line. */
  constructor(
    private readonly context: StochContext,
    line: Line,
    private readonly mode: Mode,
  ) {
    joinFixedTo(line, 3);
    if (line.count < 2) line.fail("a BL line of LINTR takes the block's name and its period.");
    this.name = line.fields[1];
    this.title = `block "${this.name}"`;
    this.origin = line.origin();
    this.declared = declaredAt(context, line, 2, line.count);
  }

  read(line: Line): void {
    const { entries } = this.context;
    const code = entries.namesEntry(line) ? "" : line.keyword;
    if (code === "HV" || code === "LV" || code === "LAG") line.fail(LAGGED);
    if (code === "RV") {
      this.readDriver(line);
      return;
    }
    const target = entries.target(line);
    if (this.terms && line.count === target.next + 2 && line.isNumber(target.next + 1)) line.fail(LAGGED);
    this.readTerm(line, target);
    if (line.count > target.next + 1) this.readTerm(line, entries.secondTarget(line, target));
  }

  source(): DraftLinear {
    const { name, title, origin, declared, entries } = this;
    const { draft } = this.context.core;
    const drivers = [...this.drivers.values()];
    const driven = new Set(drivers.flatMap(({ terms }) => Array.from(terms, ([slot]) => slot)));
    for (const place of entries.filter((_, slot) => !driven.has(slot)).map((entry) => draft.random[entry])) {
      draft.warnings.add("LINTR", `${draft.describe(place)} has no driver in ${title}, so the sum is 0.`, place.origin);
    }
    return linearSource(this.context, { name, title, origin, declared, entries }, this.mode, drivers);
  }

  private readDriver(line: Line): void {
    const isLaw = (k: number) =>
      k < line.count && /^(CONSTANT|UNIFORM|NORMAL|LOGNORM|GAMMA|BETA)/i.test(line.fields[k]);
    if (!isLaw(2) && isLaw(3)) joinFixedTo(line, line.count - 1);
    if (line.count < 4) line.fail("an RV line takes a name, a law and the law's numbers. Add what is missing.");
    const [name, word] = [line.fields[1], line.fields[2].toUpperCase()];
    if (this.drivers.has(name))
      line.fail(`duplicate driver name "${name}". Give each RV of a block a name of its own.`);
    const kind = LAWS.get(word);
    if (word.startsWith("LAG")) line.fail(LAGGED);
    if (!kind && word !== "CONSTANT") {
      const laws = ["CONSTANT", ...LAWS.keys()];
      line.fail(`${word} is not supported as a driver.${didYouMean(word, laws) || ` Use ${laws.join(", ")}.`}`);
    }
    const law = kind ? lawAt(this.context, line, kind, 3) : line.finite(3);
    periodAt(this.context, line, 4, kind ? line.count - 1 : line.count);
    if (!this.terms) this.listed = this.entries.length;
    this.terms = new Map();
    this.drivers.set(name, { law, terms: this.terms });
  }

  private readTerm(line: Line, { places, next }: Target): void {
    const { entries, core } = this.context;
    for (const place of places) {
      const slot = entries.slots[entries.claim(line, place, this)];
      const what = () => core.draft.describe(place);
      if (this.terms) {
        if (this.listed > 0 && slot >= this.listed)
          line.fail(`${what()} is not among the entries of ${this.title}. List it after BL.`);
        if (this.terms.has(slot)) line.fail(`${what()} is given twice for this driver. Keep one.`);
        this.terms.set(slot, line.finite(next));
      } else if (next < line.count && line.finite(next) !== 0) {
        const message = `the value beside ${what()} is only a placeholder. For a constant term, add an RV of law CONSTANT.`;
        core.draft.warnings.add("LINTR placeholders", message, line.origin());
      }
    }
  }
}
