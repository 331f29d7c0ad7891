// INDEP sections: each entry has a law of its own.
import type { DraftSource } from "../../model/building/draft.js";
import type { Law, Origin } from "../../model/model.js";
import type { Line } from "../common/line.js";
import type { Mode, Owner } from "./stoch-entries.js";
import { declaredAt, lawAt, periodAt, probabilityAt, type StochContext } from "./stoch-fields.js";
import { linearSource } from "./stoch-linear.js";

export class Independent implements Owner {
  readonly entries: number[] = [];
  law?: Law;
  readonly values: number[] = [];
  readonly probabilities: number[] = [];

  constructor(
    readonly title: string,
    private readonly name: string,
    readonly mode: Mode,
    private readonly origin: Origin,
    private readonly declared: DraftSource["declared"],
  ) {}

  source(context: StochContext): DraftSource {
    const { name, title, origin, declared, entries, law, mode } = this;
    const base = { name, title, origin, declared, entries };
    if (law) return linearSource(context, base, mode, [{ law, terms: entries.map((_, slot) => [slot, 1]) }]);
    const transforms = entries.map((entry) => context.entries.transform(entry, mode));
    const values = new Float64Array(this.values.length * entries.length);
    let k = 0;
    for (const value of this.values) for (const { offset, factor } of transforms) values[k++] = offset + factor * value;
    return { ...base, kind: "discrete", probabilities: this.probabilities, values };
  }
}

/** Reads one line. Returns the source if the line starts a new one. */
export function readIndependent(context: StochContext, line: Line, kind: Law["kind"] | undefined, mode: Mode) {
  const { entries, core } = context;
  const { places, next } = entries.target(line);
  const last = line.count - 1;
  if (last <= next) {
    line.fail(
      `expected ${kind ? `the two numbers of the ${kind} law` : "a value and a probability"} after the names. Add what is missing.`,
    );
  }
  if (places.length === 0) return undefined;
  const known = entries.ownerOf(places[0]);
  const continues =
    !kind &&
    known instanceof Independent &&
    !known.law &&
    known.mode === mode &&
    known.entries.length === places.length;
  const owner = continues
    ? known
    : new Independent(
        core.draft.describe(places[0]),
        line.fields[next - 1],
        mode,
        line.origin(),
        declaredAt(context, line, next + 1, last),
      );
  for (const place of places) entries.claim(line, place, owner);
  if (kind) owner.law = lawAt(context, line, kind, next);
  else {
    periodAt(context, line, next + 1, last);
    owner.values.push(places.length > 1 ? line.finite(next) : entries.value(line, next, places[0]));
    owner.probabilities.push(probabilityAt(line, last));
  }
  return continues ? undefined : owner;
}
