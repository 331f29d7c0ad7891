import type { Model } from "../model.js";
import { profileOf } from "../profile.js";

/** The model without integrality. Bounds stay as they are. */
export function relaxed(model: Model): Model {
  if (!profileOf(model).hasIntegers) return model;
  const columns = model.columns.map(({ origin: _declaredInteger, ...column }) => ({ ...column, integer: false }));
  return { ...model, columns };
}
