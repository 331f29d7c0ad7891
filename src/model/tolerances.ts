// The tolerances, each once with its meaning. Each is a share of some size, so that none depends on a model's units.

/** Two computed figures this close, beside their size, are the same figure. */
export const SAME_VALUE = 1e-9;
/** Of the objective's terms: how far two solvers' figures for the same thing may differ. */
export const SOLVER_AGREEMENT = 2e-7;
/** The share of its size by which a point may miss a bound, a row or a whole number. */
export const FEASIBILITY = 1e-6;
/** In a ray or a direction, a sum this small beside its terms is 0. */
export const CANCELLED = 1e-9;

// What is left of an exact 0, beside the numbers that it stands among or was computed from.

/** In a decision that is checked. */
export const DECISION_NOISE = 1e-10;
/** In a decision that is printed. */
export const PRINTED_NOISE = 1e-11;
/** In the result of a linear solve: a ray, a row's value, a residual. */
export const SOLVE_NOISE = 1e-12;
/** In a plain sum. */
export const SUM_NOISE = 1e-13;
/** In a sample whose ties are counted. */
export const TIE_NOISE = 1e-14;

/** Of the terms of a row: more than the round-off of their sum. A bound that is derived from the row is widened by it. */
export const SUM_ERROR = 1e-14;
/** HiGHS's own, absolute in the units that it gets: its feasibility tolerance, usual and least, and an entry it drops. */
export const HIGHS = { feasibility: 1e-7, finestFeasibility: 1e-10, droppedEntry: 1e-12 } as const;

/** Probabilities that sum to a level but for this share of it reach it. */
export const LEVEL_REACHED = 1e-10;
/**
 * How far a source's probabilities may sum from 1. An `exact` sum is left alone, so that a written model reads back bit
 * for bit. Others are rescaled: with a warning past `silent`, and not at all past `largest`.
 */
export const PROBABILITY_SUM = { exact: 8 * Number.EPSILON, silent: 1e-6 + 1e-12, largest: 0.02 + 1e-12 } as const;
/** The share of outcomes that a proof of feasibility leaves out, in the far tails of unbounded laws. */
export const NEGLIGIBLE_SHARE = 1e-6;

/** Added to the unit diagonal of Q, so that a singular Q written with eight digits passes as semidefinite. */
export const CONVEXITY_SHIFT = 1e-7;
/** A pivot of that Q this small is 0. */
export const CONVEXITY_PIVOT = 1e-10;
/** A predictor whose angle to the span of the others has a smaller sine is a linear function of them. */
export const COLLINEAR = 1e-7;
