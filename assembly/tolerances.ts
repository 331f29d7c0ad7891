// The core's tolerances, each once with its meaning. Step lengths, caps and stopping rules stay with their methods.

// What round-off leaves of an exact 0, as a share of the numbers that it stands among or was computed from.

/** In an entry of a cut or a vertex, beside the largest. */
export const ENTRY_NOISE: f64 = 1e-14;
/** In a plain sum, beside its terms. */
export const SUM_NOISE: f64 = 1e-13;
/** In what comes of one linear solve: a reduced cost, a ray, a step, the value of a cut. */
export const SOLVE_NOISE: f64 = 1e-12;
/** In what comes of many pivots or steps: a residual, a direction, the least gap that can be proved. */
export const ACCUMULATED_NOISE: f64 = 1e-11;

// The simplex method and its LU factors. The program is scaled, so these are absolute unless they say otherwise.

/** An entry of a factor or of a solution this small is 0. */
export const DROP_TOLERANCE: f64 = 1e-14;
/** A basis that offers no larger pivot to the factorisation is singular. */
export const SINGULAR_PIVOT: f64 = 1e-11;
/** The ratio test takes a smaller entry for 0. */
export const SMALLEST_PIVOT: f64 = 1e-9;
/** A pivot below this is only taken from a fresh factorisation. */
export const DOUBTFUL_PIVOT: f64 = 1e-6;
/** The share by which a pivot may differ between its row and its column: from updated factors, and from fresh ones. */
export const UPDATED_PIVOT_ERROR: f64 = 1e-9;
export const FRESH_PIVOT_ERROR: f64 = 1e-3;
/** How far a basic variable may lie beyond its bound. */
export const PRIMAL_TOLERANCE: f64 = 1e-9;
/** The least to which that is tightened. Below it, a basic variable's distance from its bound is round-off. */
export const FINEST_PRIMAL_TOLERANCE: f64 = 1e-13;
/** How far a reduced cost may have the wrong sign at an optimum. */
export const DUAL_TOLERANCE: f64 = 1e-9;
/** How far Harris's ratio test may push a reduced cost past 0, to get a larger pivot. */
export const HARRIS_TOLERANCE: f64 = 1e-10;
/** A reduced cost this small favours neither bound, so its variable stays where it is. */
export const BOUND_TIE: f64 = 1e-10;
/** Infeasibility this small beside the terms that were summed is let pass: a decision may be rounded to 12 digits. */
export const RELATIVE_INFEASIBILITY: f64 = 1e-10;
/** The error, beside its terms, of a reduced cost from the host's solver. */
export const HOST_TOLERANCE: f64 = 1e-7;

// The recourse problem.

/** Vertices whose multipliers agree to this share are stored once. */
export const SAME_VERTEX: f64 = 1e-11;
/** The relative error at which the recourse QP counts as solved, in its gap and in its reduced costs. */
export const QP_TOLERANCE: f64 = 1e-9;
/** The widening of the rows of a QP that only round-off keeps from being feasible. */
export const QP_WIDENING: f64 = 1e-9;

// The master problems.

/** A constraint this near the span of the active ones depends on them. */
export const DEPENDENT: f64 = 1e-10;
/** A constraint must lie this far from that span to be taken into a warm start. */
export const SAFELY_INDEPENDENT: f64 = 1e-7;
/** An active constraint with a smaller share in a dependent one cannot give way to it. */
export const SMALLEST_SHARE: f64 = 1e-11;
/** The gap, beside the objective's terms, at which the compromise decision counts as found. */
export const COMPROMISE_GAP: f64 = 1e-10;

// Branch and bound.

/** A node that could improve on the best point by no more than this share of its objective's terms is dropped. */
export const INTEGER_GAP: f64 = 1e-10;
/** A count of whole steps, or of the objective's grains, is not rounded past a whole number this near. */
export const WHOLE_GRAIN: f64 = 1e-6;

// Many stages.

/** A stage that is infeasible by this share of its terms was only given a state with round-off in it. */
export const STATE_ROUND_OFF: f64 = 1e-9;
/** An integer column of a stage this near a whole number is whole. It is tight, since a big M multiplies it. */
export const WHOLE_TOLERANCE: f64 = 1e-11;
