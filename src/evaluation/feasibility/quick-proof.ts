// The proofs that a decision suits every outcome which most models pass, in the core and without loading HiGHS.
import { WasmLp, wasmProgram } from "../../engines/wasm/lp.js";
import { withRescue } from "../../engines/wasm/rescue.js";
import type { Job } from "../../job/job.js";
import type { Failure } from "./corner-search.js";
import type { Point } from "./support.js";
import { TightRows } from "./tight-rows.js";

export interface Examination {
  readonly isProven: boolean;
  /** Outcomes that the decision must be mended for, and the cuts from them. */
  readonly guards: Float64Array[];
  readonly cuts: Float64Array;
  /** The shares of those that are not hopeless are measured only where no mending is to come. */
  readonly failures: Failure[];
}

export const PROVEN: Examination = { isProven: true, guards: [], cuts: new Float64Array(0), failures: [] };

/** The most levels that are tried one by one. */
const MOST_LEVELS = 4096;

/**
 * With K factors, every corner is the mean of K points, each of which differs from a base in one factor only, by K
 * times as much. If all such points have a recourse, so have the corners. This sees complete recourse of any form. The
 * base is the mean, or for data that must keep their sign, an extreme. It needs `TightRows.isConvex`.
 */
export function holdsWhenStretched(
  { support, factors }: TightRows,
  passes: (outcome: Float64Array) => boolean,
): boolean {
  const holdsFrom = (base: Point) => {
    const from = support.outcome(base);
    const stretched = (f: number, level: number) => {
      const to = support.outcome(base.map((own, g) => (g === f ? level : own)));
      return to.map((value, e) => from[e] + factors.length * (value - from[e]));
    };
    return (
      passes(from) && factors.every((f) => support.factors[f].levels.every((level) => passes(stretched(f, level))))
    );
  };
  return (
    support.levelCount(factors) <= MOST_LEVELS && [support.centre.fill(Number.NaN), ...support.extremes].some(holdsFrom)
  );
}

export async function isPlainlySuited({ model, runner }: Job, decision: Float64Array): Promise<boolean> {
  const tight = new TightRows(model, decision);
  if (tight.sides.length === 0) return true;
  const program = tight.hasIntegers ? null : tight.worstCase;
  if (!program) return false;
  return withRescue(() => {
    const lp = new WasmLp(runner.here.module, wasmProgram(program));
    if (lp.solve().status === "optimal") return true;
    return (
      tight.isConvex && holdsWhenStretched(tight, (outcome) => lp.solve(tight.needsIn(outcome)).status === "optimal")
    );
  });
}
