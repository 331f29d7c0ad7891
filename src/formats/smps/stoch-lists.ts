// BLOCKS DISCRETE and SCENARIOS: lists of values, each with a probability, that inherit what they omit.
import { type DraftDiscrete, Triplets } from "../../model/building/draft.js";
import { type DraftScenario, treeSource } from "../../model/building/tree.js";
import type { Origin } from "../../model/model.js";
import { didYouMean } from "../../model/names/suggest.js";
import { checkRoom } from "../common/limits.js";
import { detached, type Line } from "../common/line.js";
import type { Mode, Owner, Target } from "./stoch-entries.js";
import { declaredAt, joinFixedTo, periodAt, probabilityAt, type StochContext } from "./stoch-fields.js";

/** One BL or SC line. Its values are those from `from` up to `to` in the shared store. */
interface Realisation extends DraftScenario {
  readonly mode: Mode;
  readonly from: number;
  to: number;
}

export class ListSource implements Owner {
  readonly entries: number[] = [];
  readonly realisations: Realisation[] = [];
  declared: DraftDiscrete["declared"];

  /** Without a name, it is the scenario tree. */
  constructor(
    readonly title: string,
    readonly origin: Origin,
    readonly name?: string,
  ) {}
}

export class Lists {
  /** As rows, each value's position among its source's entries. */
  private readonly store = new Triplets();
  private readonly blocks = new Map<string, ListSource>();
  /** Of BL and SC lines. */
  count = 0;
  private tree?: ListSource;
  private readonly scenarioIndex = new Map<string, number>();
  private current?: { owner: ListSource; realisation: Realisation };
  /** For each entry, where in the store it was last given. */
  private readonly lastGiven: number[] = [];

  constructor(
    private readonly context: StochContext,
    private readonly onNewSource: (source: ListSource) => void,
  ) {}

  get isOpen(): boolean {
    return this.current !== undefined;
  }

  close(): void {
    this.current = undefined;
  }

  readBlockLine(line: Line, mode: Mode): void {
    joinFixedTo(line, 4);
    if (line.count < 3)
      line.fail("a BL line takes the block's name, its period and a probability. Add what is missing.");
    const name = line.fields[1];
    const last = line.count - 1;
    let block = this.blocks.get(name);
    if (!block) {
      block = new ListSource(`block "${name}"`, line.origin(), detached(name));
      block.declared = declaredAt(this.context, line, 2, last);
      this.blocks.set(name, block);
      this.onNewSource(block);
    }
    periodAt(this.context, line, 2, last);
    const parent = block.realisations.length > 0 ? 0 : -1;
    this.start(line, block, { name: "", probability: probabilityAt(line, last), parent }, mode);
  }

  readScenarioLine(line: Line, mode: Mode): void {
    if (line.count > 4 && !(line.isNumber(3) && this.parentNamed(line.fields[2]) !== undefined))
      joinFixedTo(line, 4, 5);
    if (line.count < 4)
      line.fail("an SC line takes a name, a parent, a probability and a period. Add what is missing.");
    const { draft } = this.context.core;
    const name = detached(line.fields[1]);
    const parent = this.parentNamed(line.fields[2]);
    if (parent === undefined) {
      const remedy =
        didYouMean(line.fields[2], ["ROOT", ...this.scenarioIndex.keys()]) || " List a parent before its children.";
      line.fail(`the parent "${line.fields[2]}" is neither ROOT nor an earlier scenario.${remedy}`);
    }
    if (this.scenarioIndex.has(name))
      line.fail(`duplicate scenario name "${name}". Give each scenario a name of its own.`);
    const probability = probabilityAt(line, 3);
    const stage = periodAt(this.context, line, 4, line.count);
    const origin = { file: line.file, line: line.number };
    if (stage === undefined && draft.stages.length > 2) {
      const message = `scenario "${name}" names no period of the time file, so it branches where it first differs from its parent.`;
      draft.warnings.add("periods of scenarios", message, origin);
    }
    if (!this.tree) {
      this.tree = new ListSource("the scenarios", line.origin());
      this.onNewSource(this.tree);
    }
    this.scenarioIndex.set(name, this.tree.realisations.length);
    this.start(line, this.tree, { name, origin, probability, parent, stage }, mode);
  }

  readValues(line: Line): void {
    const target = this.context.entries.target(line);
    this.readValue(line, target);
    if (line.count > target.next + 1) this.readValue(line, this.context.entries.secondTarget(line, target));
  }

  source({ name, title, origin, declared, entries, realisations }: ListSource): DraftDiscrete {
    const { store } = this;
    const { draft } = this.context.core;
    for (const { mode, from, to } of realisations) {
      for (let k = from; k < to; k++) {
        const { offset, factor } = this.context.entries.transform(entries[store.rows[k]], mode);
        store.values[k] = offset + factor * store.values[k];
      }
    }
    const source = treeSource(draft, { title, origin, entries }, realisations, (s) => {
      const { from, to } = realisations[s];
      return { slots: store.rows, values: store.values, from, to };
    });
    if (name === undefined) return source;
    for (const entry of entries.slice(realisations[0].to - realisations[0].from)) {
      const place = draft.random[entry];
      const message = `${draft.describe(place)} is missing from the first realisation of ${title}, so the core's value is used there.`;
      draft.warnings.add("entries missing from a block", message, place.origin);
    }
    return { ...source, name, declared, tree: undefined };
  }

  private parentNamed(name: string): number | undefined {
    return this.scenarioIndex.get(name) ?? (/^['"]?ROOT['"]?$/i.test(name) ? -1 : undefined);
  }

  private start(line: Line, owner: ListSource, scenario: DraftScenario, mode: Mode): void {
    checkRoom(line, "realisations", this.count++);
    const { name, origin, probability, parent, stage } = scenario;
    const realisation = {
      name,
      origin,
      probability,
      parent,
      stage,
      mode,
      from: this.store.count,
      to: this.store.count,
    };
    owner.realisations.push(realisation);
    this.current = { owner, realisation };
  }

  private readValue(line: Line, { places, next }: Target): void {
    const { store, current } = this;
    if (!current) return;
    const { entries, core } = this.context;
    for (const place of places) {
      const entry = entries.claim(line, place, current.owner);
      while (this.lastGiven.length <= entry) this.lastGiven.push(-1);
      const earlier = this.lastGiven[entry];
      if (earlier >= current.realisation.from) {
        const code = current.owner === this.tree ? "SC" : "BL";
        line.fail(
          `${core.draft.describe(place)} was already given on line ${store.lines[earlier]}. Keep one, or add a missing ${code} line.`,
        );
      }
      this.lastGiven[entry] = store.count;
      store.add(entries.slots[entry], 0, entries.value(line, next, place), line.number);
    }
    current.realisation.to = store.count;
  }
}
