// The random part of `buildModel`.
import { LAW_PARAMETERS, lawFault, makeLaw } from "../laws.js";
import type { Law } from "../model.js";
import type { Draft, Place } from "./draft.js";
import { type Changes, type DraftScenario, treeSource } from "./tree.js";
import type { Unchecked } from "./unchecked.js";

const PLACE = ["row", "column", "bound", "constant"] as const;
type PlaceFields = Record<(typeof PLACE)[number], Unchecked>;

/** Until the stages are known, any whole number will do. */
export function stageNumber({ stages }: Draft, given: Unchecked): number {
  if (typeof given.value === "string") return given.lookUp(new Map(stages.map(({ name }, t) => [name, t])), "stage");
  const stage = given.nonNegative();
  if (Number.isInteger(stage) && (stages.length === 0 || stage < stages.length)) return stage;
  return given.expected(`a stage's name or its number from 0${stages.length > 0 ? ` to ${stages.length - 1}` : ""}`);
}

export class RandomBuilder {
  private readonly taken = new Set<number>();

  constructor(private readonly draft: Draft) {}

  addIndependent(item: Unchecked): void {
    const given = item.fields(...PLACE, "values", "probabilities", "law");
    const place = this.place(item, given);
    const name = given.row.name(given.column.name("CONSTANT"));
    const base = { name, title: this.draft.describe(place), entries: [this.claim(item, place)] };
    if (given.law.present === (given.values.present || given.probabilities.present)) {
      item.fail("give either `values`, with their `probabilities`, or a `law`.");
    }
    if (given.law.present) {
      const [offsets, coefficients] = [Float64Array.of(0), Float64Array.of(1)];
      this.draft.sources.push({ ...base, kind: "linear", offsets, drivers: [lawOf(given.law)], coefficients });
      return;
    }
    const values = Float64Array.from(given.values.list(), (value) => valueFor(place, value));
    const probabilities = probabilitiesOf(given.probabilities, values.length);
    this.draft.sources.push({ ...base, kind: "discrete", values, probabilities });
  }

  addBlock(item: Unchecked): void {
    const given = item.fields("name", "entries", "values", "probabilities", "drivers", "offsets");
    const entries = given.entries.list().map((entry) => this.claim(entry, this.place(entry, entry.fields(...PLACE))));
    const name = given.name.name(`BLOCK${this.draft.sources.length + 1}`);
    const base = { name, title: `block "${name}"`, entries };
    const discrete = given.values.present || given.probabilities.present;
    if (discrete === (given.drivers.present || given.offsets.present)) {
      item.fail("give either `values`, with their `probabilities`, or `drivers`, with their `offsets`.");
    }
    if (discrete) {
      const lists = given.values.list().map((list) => list.list(entries.length));
      const values = lists.flatMap((list) => list.map((value, e) => valueFor(this.draft.random[entries[e]], value)));
      const probabilities = probabilitiesOf(given.probabilities, lists.length);
      this.draft.sources.push({ ...base, kind: "discrete", values: Float64Array.from(values), probabilities });
      return;
    }
    const numbers = (list: Unchecked) => list.list(entries.length).map((value) => value.number());
    const drivers = given.drivers.list().map((driver) => driver.fields("law", "coefficients"));
    this.draft.sources.push({
      ...base,
      kind: "linear",
      offsets: given.offsets.present ? Float64Array.from(numbers(given.offsets)) : new Float64Array(entries.length),
      drivers: drivers.map((driver) => lawOf(driver.law)),
      coefficients: Float64Array.from(drivers.flatMap((driver) => numbers(driver.coefficients))),
    });
  }

  addScenarios(items: Unchecked[]): void {
    if (items.length === 0) return;
    const entries: number[] = [];
    const slotOf = new Map<number, number>();
    const earlier = new Map<string, number>();
    const scenarios = items.map((item, s): DraftScenario & Changes => {
      const given = item.fields("name", "probability", "parent", "stage", "values");
      const name = given.name.name(`SCEN${s + 1}`);
      const parent = given.parent.present ? given.parent.lookUp(earlier, "earlier scenario") : -1;
      if (earlier.has(name)) item.fail(`two scenarios are called "${name}".`);
      earlier.set(name, s);
      const own = new Map<number, number>();
      for (const entry of given.values.list()) {
        const fields = entry.fields(...PLACE, "value");
        const place = this.place(entry, fields);
        const key = this.draft.keyOf(place);
        const slot = slotOf.get(key) ?? entries.push(this.claim(entry, place)) - 1;
        slotOf.set(key, slot);
        if (own.has(slot)) entry.fail(`${this.draft.describe(place)} is given twice in this scenario.`);
        own.set(slot, valueFor(place, fields.value));
      }
      const stage = given.stage.present ? stageNumber(this.draft, given.stage) : parent < 0 ? 1 : undefined;
      const probability = given.probability.nonNegative();
      return {
        name,
        probability,
        parent,
        stage,
        slots: [...own.keys()],
        values: [...own.values()],
        from: 0,
        to: own.size,
      };
    });
    this.draft.sources.push(
      treeSource(this.draft, { title: "the scenarios", entries }, scenarios, (s) => scenarios[s]),
    );
  }

  private place(item: Unchecked, given: PlaceFields): Place {
    const row = given.row.present ? given.row.lookUp(this.draft.rowIndex, "row") : -1;
    const column = given.column.present ? given.column.lookUp(this.draft.columnIndex, "column") : -1;
    switch (PLACE.filter((field) => given[field].present).join()) {
      case "row":
        return { kind: "rhs", row, column };
      case "row,column":
        return { kind: "matrix", row, column };
      case "column":
        return { kind: "cost", row, column };
      case "column,bound":
        return { kind: given.bound.oneOf(["lower", "upper"]), row, column };
      case "constant":
        given.constant.oneOf([true]);
        return { kind: "constant", row, column };
      default:
        return item.fail("name the entry as {row}, {row, column}, {column}, {column, bound} or {constant: true}.");
    }
  }

  private claim(item: Unchecked, place: Place): number {
    const key = this.draft.keyOf(place);
    if (this.taken.has(key)) item.fail(`${this.draft.describe(place)} already has a distribution. Keep one.`);
    this.taken.add(key);
    return this.draft.random.push(place) - 1;
  }
}

function valueFor({ kind }: Place, given: Unchecked): number {
  return given.number(undefined, kind === "upper" ? Infinity : kind === "lower" ? -Infinity : undefined);
}

function probabilitiesOf(given: Unchecked, count: number): number[] {
  return given.present ? given.list(count).map((item) => item.nonNegative()) : new Array(count).fill(1 / count);
}

function lawOf(given: Unchecked): Law {
  const kinds = Object.keys(LAW_PARAMETERS) as Law["kind"][];
  const [spread] =
    given.pairs().find(([key]) => /^(log)?_?(sd|std|std_?dev|sigma|(standard_?)?deviation)$/i.test(key)) ?? [];
  if (spread) {
    const variance = (given.value as Partial<Law>).kind === "lognormal" ? "logVariance" : "variance";
    given.fail(`there is no field "${spread}". Use \`${variance}\`, which is the square of the standard deviation.`);
  }
  const kind = given.fields("kind", ...Object.values(LAW_PARAMETERS).flat()).kind.oneOf(kinds);
  const [first, second] = LAW_PARAMETERS[kind];
  const fields = given.fields("kind", first, second);
  const law = makeLaw(kind, fields[first].number(), fields[second].number());
  const fault = lawFault(law);
  return fault ? given.fail(fault) : law;
}
