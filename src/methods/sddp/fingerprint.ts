// What a saved policy knows of its model. Every release must give the same fingerprint for the same model.
//
// Each stage has a hash for each of its parts, so that a refusal can say what differs. A part is a sorted list of lines
// that speak of rows and columns by name, with numbers to 12 digits. So the order of a file, its format, the model's
// name and the layout of `Model` do not count, and nor does the placeholder of a random entry.
import { termsOf } from "../../model/algebra.js";
import { parametersOf } from "../../model/laws.js";
import type { Model, Sense, Source } from "../../model/model.js";
import { knowledge } from "../../model/nodes.js";
import { entryStages } from "../../model/stages/programs.js";
import { allOf } from "../../model/words.js";

const PARTS = {
  columns: "columns",
  costs: "costs",
  bounds: "bounds or integers",
  rows: "rows or right-hand sides",
  coefficients: "coefficients",
  laws: "random outcomes",
} as const;
type Part = keyof typeof PARTS;

export interface Fingerprint {
  readonly sense: Sense;
  readonly stages: readonly Readonly<Record<Part, string>>[];
}

const line = (...items: unknown[]): string =>
  JSON.stringify(items, (_, item) => (typeof item === "number" ? (item + 0).toExponential(11) : item));

/** The first 64 bits of SHA-256. */
async function hashOf(lines: string[]): Promise<string> {
  const hash = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(lines.sort().join("\n")));
  return [...new Uint8Array(hash, 0, 8)].map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

function lawLine(model: Model, source: Source, names: readonly string[]): string {
  const order = [...source.entries.keys()].sort((a, b) =>
    names[source.entries[a]] < names[source.entries[b]] ? -1 : 1,
  );
  const heads = order.map((k) => names[source.entries[k]]);
  const row = (table: Float64Array, r: number) => order.map((k) => table[r * order.length + k]);
  if (source.kind === "linear") {
    const drivers = source.drivers.map((law, d) => line(law.kind, parametersOf(law), row(source.coefficients, d)));
    return line(heads, source.stage, row(source.offsets, 0), drivers.sort());
  }
  // The futures of a source that ties stages together are named by its realisations' numbers, so their order counts.
  const isTie = source.entries.some((e) => entryStages(model)[e] !== source.stage);
  const history = isTie ? model.stages.map((_, t) => [...knowledge(model, source, t).nodes]) : [];
  const rows = [...source.probabilities].map((probability, r) => line(probability, row(source.values, r)));
  return line(heads, history, isTie || model.chain ? rows : rows.sort());
}

export async function fingerprintOf(model: Model): Promise<Fingerprint> {
  const { columns, rows } = model;
  const place = (kind: string, row: number, column: number) => line(kind, rows[row]?.name, columns[column]?.name);
  const names = model.random.map(({ kind, row, column }) => place(kind, row, column));
  const random = new Set(model.random.map(({ kind, row, column }) => `${kind} ${row} ${column}`));
  const fixed = (value: number, kind: string, row: number, column: number) =>
    random.has(`${kind} ${row} ${column}`) ? "random" : value;
  const parts = model.stages.map(
    (): Record<Part, string[]> => ({ columns: [], costs: [], bounds: [], rows: [], coefficients: [], laws: [] }),
  );
  parts[0].costs.push(line(fixed(model.constant, "constant", -1, -1)));
  for (const [j, { name, stage, cost, lower, upper, integer }] of columns.entries()) {
    parts[stage].columns.push(line(name));
    parts[stage].costs.push(line(name, fixed(cost, "cost", -1, j)));
    parts[stage].bounds.push(line(name, fixed(lower, "lower", -1, j), fixed(upper, "upper", -1, j), integer));
    for (const [i, value] of termsOf(model.matrix, j)) {
      if (value === 0 || fixed(value, "matrix", i, j) !== value) continue;
      parts[rows[i].stage].coefficients.push(line(rows[i].name, name, value));
    }
  }
  for (const [i, { name, stage, rhs, below, above }] of rows.entries())
    parts[stage].rows.push(line(name, fixed(rhs, "rhs", i, -1), below, above));
  for (const source of model.sources) parts[source.stage].laws.push(lawLine(model, source, names));
  for (const [t, layer] of (model.chain ?? []).entries()) {
    for (const { name, successors, realisations, probabilities } of layer) {
      const next = successors.map(({ node, chance }) => line(model.chain?.[t + 1][node].name, chance));
      parts[t].laws.push(line(name, next.sort(), [...realisations], [...probabilities]));
    }
  }
  const hashed = async (stage: Record<Part, string[]>) =>
    Object.fromEntries(await Promise.all(Object.entries(stage).map(async ([part, all]) => [part, await hashOf(all)])));
  return { sense: model.sense, stages: await Promise.all(parts.map(hashed)) };
}

/** The first way in which a model differs from the one that a fingerprint was taken of. */
export async function differenceFrom(then: Fingerprint, model: Model): Promise<string | undefined> {
  const now = await fingerprintOf(model);
  if (then.stages.length !== now.stages.length)
    return `that one had ${then.stages.length} stages, and this one has ${now.stages.length}`;
  if (then.sense !== now.sense) return `that one's sense was ${then.sense}, and this one's is ${now.sense}`;
  const changes = now.stages.map((stage, t) =>
    (Object.keys(PARTS) as Part[]).filter((part) => stage[part] !== then.stages[t][part]),
  );
  const t = changes.findIndex((parts) => parts.length > 0);
  if (t < 0) return undefined;
  const parts = changes[t].includes("columns") ? [PARTS.columns] : changes[t].map((part) => PARTS[part]);
  const others = changes.filter(({ length }) => length > 0).length - 1;
  const more = others > 0 ? `, and ${others} later stage${others > 1 ? "s differ" : " differs"} too` : "";
  return `stage ${t + 1} ("${model.stages[t].name}") has other ${allOf(parts, "and other")}${more}`;
}
