// Which models the core takes part by part (docs/large-models.md). Every rule counts, so it chooses alike on any machine.
import { total } from "../model/algebra.js";
import type { Model } from "../model/model.js";
import { once } from "../model/once.js";
import { profileOf } from "../model/profile.js";
import { partsOf, realisationsOf } from "../model/rewriting/blocks-parts.js";

/** With fewer recourse rows, or few random entries in many scenarios, outcomes share vertices, which beats an LP each. */
const LEAST_ROWS = 800;
const FEW = { randomEntries: 100, scenarios: 100 };
/** A dense master is slow from this many columns on. A sparse one gains if no part reaches more than this share of them. */
const WIDE = { columns: 200, share: 0.25 };
/** The master is dense in the columns that one part reaches, and each part keeps a simplex of its own. */
const MOST = { reach: 600, parts: 20_000 };
/** A part of this size takes about a second from no basis. */
const SHORT_PART = 100_000;

const widestReach = (model: Model): number =>
  partsOf(model).reduce((most, { reach }) => Math.max(most, reach.length), 0);

export const isPricedByParts = once((model: Model): boolean => {
  const profile = profileOf(model);
  const isLarge = model.rows.filter(({ stage }) => stage > 0).length >= LEAST_ROWS;
  if (profile.stages !== 2 || (!isLarge && profile.firstColumns < WIDE.columns)) return false;
  if (model.quadratic.length > 0 || profile.hasIntegerRecourse || profile.has("recourse").length > 0) return false;
  const { length } = partsOf(model);
  if (length === 0 || length > MOST.parts) return false;
  if (!isLarge) return widestReach(model) <= WIDE.share * profile.firstColumns;
  return (
    model.random.length >= FEW.randomEntries ||
    profile.scenarios <= FEW.scenarios ||
    widestReach(model) <= WIDE.share * profile.firstColumns
  );
});

export const isSolvedByParts = (model: Model): boolean =>
  !profileOf(model).hasIntegers &&
  profileOf(model).firstColumns > 0 &&
  isPricedByParts(model) &&
  widestReach(model) <= MOST.reach;

/** Whether each LP ends soon enough for a signal to wait. */
export const hasShortParts = once(
  (model: Model): boolean => isPricedByParts(model) && partsOf(model).every(({ size }) => size <= SHORT_PART),
);

/** How many whole outcomes' worth of LPs it takes to solve every realisation of every part. At most the scenarios. */
export function outcomesByParts(model: Model): number {
  if (!profileOf(model).isDiscrete) return Infinity;
  const parts = partsOf(model);
  return total(parts.map((part) => part.size * realisationsOf(model, part))) / total(parts.map(({ size }) => size));
}

/** The scenarios, for a result. Where they are too many to count exactly, the most realisations that a part has. */
export function listedCount(model: Model): number {
  const { scenarios } = profileOf(model);
  if (Number.isSafeInteger(scenarios)) return scenarios;
  return partsOf(model).reduce((most, part) => Math.max(most, realisationsOf(model, part)), 1);
}
