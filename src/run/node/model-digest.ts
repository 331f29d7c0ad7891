// The hash by which a checkpoint knows its model. Every release must give the same hash for the same model, however
// `Model` is laid out, so the hashed fields and their order are fixed here.
//
// A field that is not listed is hashed after the others, unless it is empty or a remark. So a new feature of models can
// never be overlooked, and the models that do without it keep their hashes.
import type { Model } from "../../model/model.js";
import { once } from "../../model/once.js";
import { packModel } from "./identity.js";
import { digest } from "./packing.js";

/** These say where a model was read and what was remarked on it. A model that was moved is still the same. */
const REMARKS = ["origin", "warnings", "label", "written"];

const SOURCE_DATA = ["probabilities", "values", "nodes", "offsets", "drivers", "coefficients"];
const LAYOUT: Readonly<Record<string, readonly string[]>> = {
  model: [
    ...["name", "sense", "objectiveName", "constant", "columns", "rows", "matrix", "quadratic"],
    ...["stages", "random", "sources", "listedRandomEntries"],
  ],
  columns: ["name", "stage", "cost", "lower", "upper", "integer"],
  rows: ["name", "stage", "rhs", "below", "above"],
  matrix: ["starts", "rows", "values"],
  quadratic: ["first", "second", "value"],
  stages: ["name"],
  random: ["kind", "row", "column"],
  sources: ["name", "stage", "entries", "kind", ...SOURCE_DATA],
  drivers: ["kind", "low", "high", "mean", "variance", "logMean", "logVariance", "scale", "shape", "alpha", "beta"],
};
const STUDY_LAYOUT = { ...LAYOUT, sources: ["kind", "name", "stage", "entries", ...SOURCE_DATA] };

const isEmpty = (value: unknown): boolean => value == null || value === false || (value as unknown[]).length === 0;

function laidOut(value: unknown, part: string, layout: typeof LAYOUT): unknown {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map((item) => laidOut(item, part, layout));
  const fields = value as Record<string, unknown>;
  const listed = layout[part] ?? [];
  const others = Object.keys(fields).filter(
    (name) => !listed.includes(name) && !REMARKS.includes(name) && !isEmpty(fields[name]),
  );
  const ordered: Record<string, unknown> = {};
  for (const name of [...listed, ...others.sort()]) ordered[name] = laidOut(fields[name], name, layout);
  return ordered;
}

const digestUnder = (layout: typeof LAYOUT) =>
  once((model: Model) => digest(packModel(laidOut(model, "model", layout))));
const [plainDigest, studyDigest] = [LAYOUT, STUDY_LAYOUT].map(digestUnder);

export const modelDigest = (model: Model, command: string): string =>
  (command === "study" ? studyDigest : plainDigest)(model);
