// Which extensive forms go to the interior-point method of HiGHS.
import type { Model } from "../model/model.js";
import { profileOf } from "../model/profile.js";

/** From this size on, an LP with a wide first stage is quicker by the interior-point method than by the simplex. */
const INTERIOR = { firstColumns: 600, rowsAndColumns: 20_000 };

export const suitsInterior = (model: Model, { rows, columns }: { rows: number; columns: number }): boolean =>
  !profileOf(model).hasIntegers &&
  model.quadratic.length === 0 &&
  profileOf(model).firstColumns > INTERIOR.firstColumns &&
  rows + columns >= INTERIOR.rowsAndColumns;
