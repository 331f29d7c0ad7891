// Loading HiGHS and getting a verdict from it.
//
// "Infeasible" and "unbounded" are believed only once a solve without an objective has settled feasibility: presolve
// and branch-and-bound can report either for the other.
import type { Highs, Model as HighsModel } from "highs";
import { StodecError } from "../../model/errors.js";
import { HIGHS } from "../../model/tolerances.js";

/** `limit` is the time limit. `stalled`: a search over integers reached its cap, or round-off kept its gap open. */
export type Verdict = "optimal" | "infeasible" | "unbounded" | "limit" | "stalled";
export type Options = Readonly<Record<string, string | number | boolean>>;

export const OPTIONS: Options = { output_flag: false, small_matrix_value: HIGHS.droppedEntry, mip_abs_gap: 0 };
/** Other ways to go at a problem that HiGHS failed on, or called infeasible wrongly. */
const RETRIES: Options[] = [{ presolve: "off" }, { presolve: "off", simplex_strategy: 4 }, { solver: "ipm" }];

/** A model status that the package's constants leave out. */
const MEMORY_LIMIT: number = 18;
const NEARLY_FULL = 1.5e9;

let loading: Promise<Highs> | undefined;
const broken = new WeakSet<Highs>();

/** An instance with a memory of its own. */
export async function newHighs(): Promise<Highs> {
  const silence = () => {};
  const module = await import("highs");
  // The package's types describe its CommonJS build, whose default export sits one level deeper.
  const load = module.default as unknown as typeof module.default.default;
  return load({ print: silence, printErr: silence });
}

export function loadHighs(): Promise<Highs> {
  loading ??= newHighs();
  return loading;
}

export function failure(detail: string): StodecError {
  return new StodecError(
    `HiGHS could not solve this problem (${detail}). ` +
      "Look for very large or very small numbers with `stodec inspect`, and rescale those rows or columns.",
  );
}

/** Runs calls into HiGHS. After an abort, as when its memory is full, it is of no more use, and is loaded anew. */
export function guarded<Result>(highs: Highs, calls: () => Result): Result {
  try {
    return calls();
  } catch (error) {
    if (!(error instanceof Error) || error instanceof StodecError) throw error;
    const full = highs.memoryBytes > NEARLY_FULL || /alloc|out of memory/i.test(error.message);
    const aborted = error instanceof WebAssembly.RuntimeError;
    if (full || aborted) {
      loading = undefined;
      broken.add(highs);
    }
    if (!full) throw aborted || error instanceof highs.errors.HighsError ? failure(error.message) : error;
    throw new StodecError(
      "HiGHS ran out of memory; it can use 2 GB. Use fewer scenarios (--method saa with a smaller --samples), " +
        "or --engine core where that applies.",
    );
  }
}

export function release(highs: Highs, model: HighsModel): void {
  if (!broken.has(highs)) model.dispose();
}

/** One run, taken at its word. `deadline` is on the clock of `performance.now()`. */
export function run(highs: Highs, model: HighsModel, deadline: number): Verdict | "unboundedOrInfeasible" | "failed" {
  if (deadline < Infinity) {
    model.zeroAllClocks();
    model.options.set("time_limit", Math.max(0, deadline - performance.now()) / 1000);
  }
  model.raw.run();
  const codes = highs.constants.modelStatus;
  const code = model.getModelStatus();
  if (code === MEMORY_LIMIT) throw new RangeError("out of memory");
  if (code === codes.timeLimit) return "limit";
  const verdicts = ["optimal", "infeasible", "unbounded", "unboundedOrInfeasible"] as const;
  return verdicts.find((verdict) => codes[verdict] === code) ?? "failed";
}

function runWith(highs: Highs, model: HighsModel, deadline: number, options: Options) {
  const before = Object.fromEntries(Object.keys(options).map((name) => [name, model.options.get(name)]));
  model.options.set(options);
  const verdict = run(highs, model, deadline);
  model.options.set(before);
  return verdict;
}

function feasibility(highs: Highs, model: HighsModel, deadline: number) {
  const { integrality, ...problem } = model.getLp();
  problem.colCost.fill(0);
  return highs.withModel((copy) => {
    copy.options.set(OPTIONS);
    copy.passModel({ ...problem, integrality: integrality.includes(1) ? integrality : undefined });
    const verdict = run(highs, copy, deadline);
    return verdict === "unboundedOrInfeasible" ? "infeasible" : verdict;
  });
}

/** The confirmed verdict on a model with a linear objective. */
export function settle(highs: Highs, model: HighsModel, deadline: number): Verdict {
  let verdict = run(highs, model, deadline);
  if (verdict === "optimal" || verdict === "limit") return verdict;
  const bare = feasibility(highs, model, deadline);
  if (bare === "infeasible" || bare === "limit") return bare;
  const isUnbounded = () => bare === "optimal" && verdict.startsWith("unbounded");
  for (const options of RETRIES) {
    if (isUnbounded()) break;
    model.clearSolver();
    verdict = runWith(highs, model, deadline, options);
    if (verdict === "optimal" || verdict === "limit") return verdict;
  }
  if (isUnbounded()) return "unbounded";
  if (bare !== "optimal" && verdict === "infeasible") return verdict;
  throw failure("it reached no verdict that could be confirmed");
}

/**
 * As `settle`, for a model without integers. HiGHS lets a bound be broken by its tolerance, and a penalised column that
 * far below 0 earns real money. So an optimum that breaks anything is solved on from its basis, at the finest tolerance
 * that HiGHS has. Where that fails, the usual tolerance stands.
 */
export function settleFinely(highs: Highs, model: HighsModel, deadline: number): Verdict {
  const verdict = settle(highs, model, deadline);
  const breach = () => Number(model.raw.getInfoValue("max_primal_infeasibility").value);
  if (verdict !== "optimal" || !(breach() > HIGHS.finestFeasibility)) return verdict;
  const finer = runWith(highs, model, deadline, { primal_feasibility_tolerance: HIGHS.finestFeasibility });
  return finer === "optimal" ? finer : settle(highs, model, deadline);
}

export interface Solution {
  readonly status: Verdict;
  /** At `values`; infinite in the improving direction if unbounded, and otherwise NaN without them. */
  readonly objective: number;
  /** Proven: no feasible point is better. Infinite where a stopped search had proven nothing. */
  readonly bound: number;
  /** A feasible point, if one was found. */
  readonly values: Float64Array | null;
  /** The objective's rate of change with each row's bounds, at the optimum of a problem without integers. */
  readonly duals: Float64Array | null;
}

/** The solution of a minimisation that has no point to show. */
export function withoutPoint(status: Verdict): Solution {
  const objective = status === "unbounded" ? -Infinity : Number.NaN;
  return { status, objective, bound: status === "infeasible" ? Infinity : -Infinity, values: null, duals: null };
}

/** For a solution that is used as a price, with no gap beside it. */
export function settled(solution: Solution): Solution {
  if (solution.status === "stalled")
    throw failure("its search over integers could not prove the later stage's optimum");
  return solution;
}
