// A model's sources as a stoch file, in their own order, so that a seed draws the same sample from the copy.
import { parametersOf } from "../../model/laws.js";
import type { DiscreteSource, Law, LinearSource, Model, Source } from "../../model/model.js";
import { dataLine, headerLine, type Names, numberText } from "../common/write-names.js";
import { LAW_NAMES } from "./stoch-fields.js";

export class StochWriter {
  /** Narrow readers take one kind of section, so with one real block every discrete source is written as a block. */
  private readonly asBlocks: boolean;

  constructor(
    private readonly model: Model,
    private readonly names: Names,
    private readonly periods: readonly string[],
    alwaysBlocks: boolean,
  ) {
    this.asBlocks =
      alwaysBlocks || model.sources.some(({ kind, entries }) => kind === "discrete" && entries.length > 1);
  }

  *lines(): Generator<string> {
    yield headerLine("STOCH", this.names.problem);
    let section = "";
    for (const [k, source] of this.model.sources.entries()) {
      const [header, lines] = this.formOf(source, `BLOCK${k + 1}`);
      if (header !== section) yield header;
      section = header;
      yield* lines;
    }
    yield "ENDATA\n";
  }

  private formOf(source: Source, name: string): [header: string, lines: Iterable<string>] {
    if (source.kind === "linear") {
      const { entries, drivers, offsets, coefficients } = source;
      const isPlain = coefficients.length === 1 && offsets[0] === 0 && coefficients[0] === this.signOf(entries[0]);
      if (!isPlain) return [headerLine("BLOCKS", "LINTR"), this.linear(source, name)];
      const [first, second] = parametersOf(drivers[0]).map(numberText);
      return [headerLine("INDEP", LAW_NAMES[drivers[0].kind]), [this.entryLine(entries[0], first, second)]];
    }
    if (source.nodes) return [headerLine("SCENARIOS", "DISCRETE"), this.scenarios(source, source.nodes)];
    if (this.asBlocks) return [headerLine("BLOCKS", "DISCRETE REPLACE"), this.block(source, name)];
    return [headerLine("INDEP", "DISCRETE"), this.independent(source)];
  }

  /** The file holds the objective's right-hand side, which is minus its constant. */
  private signOf(entry: number): number {
    return this.model.random[entry].kind === "constant" ? -1 : 1;
  }

  private entryLine(entry: number, first: string, second = ""): string {
    const { names } = this;
    const { kind, row, column } = this.model.random[entry];
    // Fixed format keeps the field between two numbers for a period.
    const last = second && `${" ".repeat(10)}${second}`;
    if (kind === "lower" || kind === "upper") {
      return dataLine(kind === "lower" ? "LO" : "UP", names.bounds, names.columns[column], first, last);
    }
    return dataLine(
      "",
      column < 0 ? names.rhs : names.columns[column],
      row < 0 ? names.objective : names.rows[row],
      first,
      last,
    );
  }

  private valueLine(entry: number, value: number, probability?: string): string {
    return this.entryLine(entry, numberText(this.signOf(entry) * value), probability);
  }

  private *independent({ entries, values, probabilities }: DiscreteSource): Generator<string> {
    for (const [r, value] of values.entries()) yield this.valueLine(entries[0], value, numberText(probabilities[r]));
  }

  private *block({ entries, values, probabilities, stage }: DiscreteSource, name: string): Generator<string> {
    for (const [r, probability] of probabilities.entries()) {
      let text = dataLine("BL", name, this.periods[stage], numberText(probability));
      for (let e = 0; e < entries.length; e++) text += this.valueLine(entries[e], values[r * entries.length + e]);
      yield text;
    }
  }

  /** Each scenario's parent is the first with which it shares its longest history. It lists all that comes after. */
  private *scenarios({ entries, values, probabilities }: DiscreteSource, nodes: Int32Array): Generator<string> {
    const { model } = this;
    const depth = model.stages.length;
    const stages = Array.from(entries, (entry) => {
      const { row, column } = model.random[entry];
      return row >= 0 ? model.rows[row].stage : column >= 0 ? model.columns[column].stage : depth - 1;
    });
    const firstThrough = model.stages.map(() => new Map<number, number>());
    for (const [r, probability] of probabilities.entries()) {
      let branch = 1;
      while (branch < depth - 1 && firstThrough[branch].has(nodes[r * depth + branch])) branch++;
      const parent = firstThrough[branch - 1].get(nodes[r * depth + branch - 1]);
      for (let t = branch; t < depth; t++) firstThrough[t].set(nodes[r * depth + t], r);
      yield dataLine(
        "SC",
        `S${r + 1}`,
        parent === undefined ? "'ROOT'" : `S${parent + 1}`,
        numberText(probability),
        this.periods[branch],
      );
      for (const [e, entry] of entries.entries()) {
        const value = values[r * entries.length + e];
        const differs = parent === undefined || value !== values[parent * entries.length + e];
        if (stages[e] >= branch || differs) yield this.valueLine(entry, value);
      }
    }
  }

  private *linear({ entries, drivers, offsets, coefficients, stage }: LinearSource, name: string): Generator<string> {
    const period = this.periods[stage];
    const terms = (factors: Float64Array) =>
      Array.from(entries, (entry, e) => (factors[e] === 0 ? "" : this.valueLine(entry, factors[e]))).join("");
    yield dataLine("BL", name, period);
    for (const entry of entries) yield this.entryLine(entry, "");
    if (offsets.some((offset) => offset !== 0)) yield dataLine("RV", "ONE", "CONSTANT", "1") + terms(offsets);
    for (const [d, law] of drivers.entries()) {
      yield driverLine(`RV${d + 1}`, law, period) +
        terms(coefficients.subarray(d * entries.length, (d + 1) * entries.length));
    }
  }
}

function driverLine(name: string, law: Law, period: string): string {
  const [first, second] = parametersOf(law).map(numberText);
  return dataLine("RV", name, LAW_NAMES[law.kind], first, `${period.padEnd(8)}  ${second}`);
}
