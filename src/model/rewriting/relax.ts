import type { Model } from "../model.js";

/** The model without integrality. Bounds stay as they are. */
export function relaxed(model: Model): Model {
  if (!model.columns.some((column) => column.integer)) return model;
  const columns = model.columns.map(({ origin: _declaredInteger, ...column }) => ({ ...column, integer: false }));
  return { ...model, columns };
}
