// A stochastic program as plain data: it survives structuredClone, and nothing changes it once it is built.
//
//   optimise  constant + Σ costⱼ·xⱼ + ½·xᵀQx
//   so that   rhsᵢ − belowᵢ ≤ (Ax)ᵢ ≤ rhsᵢ + aboveᵢ,   lowerⱼ ≤ xⱼ ≤ upperⱼ.
//
// Stages count from 0. Columns and rows are in order of stage, and a row holds no column of a later stage.

export type Sense = "min" | "max";

/** Where in a file something was said, so that a later refusal can point at it. */
export interface Origin {
  readonly file: string;
  readonly line?: number;
  readonly text?: string;
}

export interface Stage {
  readonly name: string;
  readonly origin?: Origin;
}

export interface Column {
  readonly name: string;
  readonly stage: number;
  readonly cost: number;
  readonly lower: number;
  readonly upper: number;
  readonly integer: boolean;
  /** The modeller's own name, where the file holds a generated one. */
  readonly label?: string;
  /** Where the column was declared integer. */
  readonly origin?: Origin;
}

/** `below` and `above` are 0 or more and may be infinite, so a random right-hand side moves both ends of a range. */
export interface Row {
  readonly name: string;
  readonly stage: number;
  readonly rhs: number;
  readonly below: number;
  readonly above: number;
}

/** Compressed columns: column j holds `rows[k]` and `values[k]` for `starts[j] ≤ k < starts[j + 1]`, rows ascending. */
export interface SparseMatrix {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
  readonly values: Float64Array;
}

/** `Q[first][second] = Q[second][first] = value`, with `first ≤ second`; each pair is listed once. */
export interface QuadraticTerm {
  readonly first: number;
  readonly second: number;
  readonly value: number;
  readonly origin?: Origin;
}

export type RandomKind = "rhs" | "matrix" | "cost" | "lower" | "upper" | "constant";

/**
 * A number of the program that an outcome replaces. `row` or `column` is −1 where the kind has none.
 * The program's own value at that place is a placeholder, and a random matrix entry need not be in the matrix.
 */
export interface RandomEntry {
  readonly kind: RandomKind;
  readonly row: number;
  readonly column: number;
  readonly origin?: Origin;
  readonly written?: Written;
}

/**
 * How an entry differs from the number in the user's file, which a table of outcomes gives. A right-hand side is held less
 * the `constant` on its row's left, which is `null` if the scenarios' files disagree on it. The cost of a column that is
 * decided too early to know it is held as a coefficient: its `meanCost` less the cost.
 */
export type Written = { readonly constant: number | null } | { readonly meanCost: number };

export type Law =
  | { readonly kind: "uniform"; readonly low: number; readonly high: number }
  | { readonly kind: "normal"; readonly mean: number; readonly variance: number }
  | { readonly kind: "lognormal"; readonly logMean: number; readonly logVariance: number }
  | { readonly kind: "gamma"; readonly scale: number; readonly shape: number }
  | { readonly kind: "beta"; readonly alpha: number; readonly beta: number };

interface SourceBase {
  readonly name: string;
  /** The stage at whose start the source becomes known; 1 or more. */
  readonly stage: number;
  /** Indices into `Model.random`. Each entry belongs to exactly one source. */
  readonly entries: Int32Array;
}

/** Finitely many realisations, with positive probabilities that sum to 1. */
export interface DiscreteSource extends SourceBase {
  readonly kind: "discrete";
  readonly probabilities: Float64Array;
  /** Realisation r gives entry `entries[e]` the value `values[r * entries.length + e]`, inherited values included. */
  readonly values: Float64Array;
  /**
   * With more than two stages, realisations may share their early history. Realisation r passes through node
   * `nodes[r * stages + t]` at stage t; node numbers count from 0 within each stage.
   */
  readonly nodes?: Int32Array;
}

/** Entry e is `offsets[e] + Σ_d coefficients[d * entries.length + e] · driver d`, with independent drivers. */
export interface LinearSource extends SourceBase {
  readonly kind: "linear";
  readonly offsets: Float64Array;
  readonly drivers: readonly Law[];
  readonly coefficients: Float64Array;
}

/** Sources are independent of each other. Their values are final: ADD and MULTIPLY have been applied. */
export type Source = DiscreteSource | LinearSource;

/** The deterministic part of a model; with one stage, an ordinary LP, MIP or QP. */
export interface Program {
  readonly name: string;
  readonly sense: Sense;
  readonly objectiveName: string;
  readonly constant: number;
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
  readonly matrix: SparseMatrix;
  readonly quadratic: readonly QuadraticTerm[];
}

/**
 * What is known of a model that was read as one whole problem. Such a model has the file's own rows and columns, and nothing
 * random: all its scenarios are in its second stage. With no structure it has one stage. Indices are the model's.
 */
export interface Whole {
  /** Whether the user named the first stage. */
  readonly isNamed: boolean;
  /** Where the file's columns and rows, in the file's order, are in the model. */
  readonly columnPlaces: Int32Array;
  readonly rowPlaces: Int32Array;
  /** Rows that hold two copies of a first-stage column equal. All copies but one are in the second stage. */
  readonly ties: readonly (readonly [row: number, first: number, second: number])[];
  /** The few rows that join blocks which are otherwise independent. */
  readonly spanningRows: readonly number[];
}

/** One state of a Markov chain, at one stage. */
export interface ChainNode {
  readonly name: string;
  /** Nodes of the next stage. Their chances may sum to less than 1, which discounts all that follows. */
  readonly successors: readonly { readonly node: number; readonly chance: number }[];
  /** The realisations of its stage's source that it can have, and their probabilities once it is reached. */
  readonly realisations: Int32Array;
  readonly probabilities: Float64Array;
}

export interface Model extends Program {
  /**
   * The nodes of each stage, where the stages follow a Markov chain. Each stage then has at most one source, which
   * holds only its marginal law. Code that takes sources as independent must refuse such a model: see `checkNoChain`.
   */
  readonly chain?: readonly (readonly ChainNode[])[];
  readonly whole?: Whole;
  readonly stages: readonly Stage[];
  /** Entries that really vary. One that the file lists but never changes is folded into the program. */
  readonly random: readonly RandomEntry[];
  readonly sources: readonly Source[];
  /** Distinct entries that the stoch file names, even those that never vary. */
  readonly listedRandomEntries: number;
  readonly warnings: readonly string[];
}

/** Outcome s gives `Model.random[e]` the value `values[s * random.length + e]`. */
export interface Outcomes {
  readonly count: number;
  readonly values: Float64Array;
  /** The expectation of f is estimated by `Σ weights[s] · f(s)`. Without weights, each outcome counts `1 / count`. */
  readonly weights?: Float64Array;
}

/** A maximisation is solved as the minimisation of its negative. */
export const signOf = ({ sense }: Program): number => (sense === "max" ? -1 : 1);
