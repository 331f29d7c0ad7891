// A search in the core that starts again on a smaller problem once it has a good point.
//
// A better point must lie so near the relaxation that many integer columns cannot leave their bounds, and the rows then
// fix others. Without those columns a node costs a fraction of the time.
import { dot } from "../../model/algebra.js";
import { FEASIBILITY } from "../../model/tolerances.js";
import { impliedBounds } from "../highs/integer/implied-bounds.js";
import type { Problem } from "../units.js";
import type { WasmInstance } from "../wasm/instance.js";
import { type Lead, type MipAnswer, nodesFor, WasmMip } from "../wasm/mip.js";
import { partOf, sidesAfter } from "./parts.js";

/** The nodes of each search but the last. */
const SHORT_SEARCHES = [32, 400];
const ASPIRATIONS = [0, 1, 2, 4];

/** What is left to search for a better point, and what the columns that are fixed cost. */
function narrowed(problem: Problem, { relaxed, cutoff, reducedCosts }: Lead) {
  const { integer, lower, upper, matrix } = problem;
  const reach = (j: number) => {
    const distance = Math.max(cutoff - relaxed, 0) / Math.abs(reducedCosts[j]);
    return integer?.[j] ? Math.floor(distance + FEASIBILITY) : distance + FEASIBILITY;
  };
  const near = {
    lower: lower.map((bound, j) => (reducedCosts[j] < 0 ? Math.max(bound, upper[j] - reach(j)) : bound)),
    upper: upper.map((bound, j) => (reducedCosts[j] > 0 ? Math.min(bound, lower[j] + reach(j)) : bound)),
  };
  const box = impliedBounds({ ...problem, ...near }, () => false);
  const isFixed = (j: number) => integer?.[j] === 1 && box.lower[j] === box.upper[j];
  const columns = [...lower.keys()].filter((j) => !isFixed(j));
  const fixed = box.lower.map((value, j) => (isFixed(j) ? value : 0));
  const { rowLower, rowUpper } = sidesAfter(problem, fixed);
  const isUsed = new Uint8Array(problem.rows);
  for (const j of columns) for (let k = matrix.starts[j]; k < matrix.starts[j + 1]; k++) isUsed[matrix.rows[k]] = 1;
  const rows = [...isUsed.keys()].filter((i) => isUsed[i] || rowLower[i] > 0 || rowUpper[i] < 0);
  if (columns.length === 0 || box.lower.some((bound, j) => bound > box.upper[j])) return { problem, cost: 0 };
  const own = (end: "lower" | "upper") => problem[end].map((bound, j) => (integer?.[j] ? box[end][j] : bound));
  const left = { ...problem, lower: own("lower"), upper: own("upper"), rowLower, rowUpper };
  return { problem: partOf(left, { columns, rows }), cost: dot(problem.cost, fixed) };
}

type Verdict = Pick<MipAnswer, "status" | "bound">;

/**
 * An optimum that is a multiple of a grain usually lies a few grains above `bound`. Asking for just that fixes far more
 * columns than the best point so far would. `null` if it lies higher.
 */
function aspire(wasm: WasmInstance, given: Problem, bound: number, lead: Lead): Verdict | null {
  for (const grains of lead.grain > 0 ? ASPIRATIONS : []) {
    const cutoff = bound + (grains + FEASIBILITY) * lead.grain;
    if (cutoff - lead.grain / 2 > lead.cutoff) break;
    const { problem, cost } = narrowed(given, { ...lead, cutoff });
    const answer = new WasmMip(wasm, problem).solve(problem, FEASIBILITY, nodesFor(problem), cutoff - cost);
    if (answer.status === "optimal") return { status: "optimal", bound: cost + answer.bound };
    if (answer.status === "stalled") break;
  }
  return null;
}

export function solveWithRestarts(wasm: WasmInstance, given: Problem): Verdict {
  let problem = given;
  let [fixedCost, best, cutoff] = [0, Infinity, Infinity];
  for (const nodes of [...SHORT_SEARCHES, Infinity]) {
    const mostNodes = Math.min(nodes, nodesFor(problem));
    const { status, bound, values, lead } = new WasmMip(wasm, problem).solve(problem, FEASIBILITY, mostNodes, cutoff);
    if (values) best = Math.min(best, fixedCost + dot(problem.cost, values));
    if (status !== "stalled") return { status: best < Infinity ? "optimal" : status, bound: best };
    if (!lead) break;
    const hoped = nodes === SHORT_SEARCHES[0] ? aspire(wasm, problem, bound, lead) : null;
    if (hoped) return hoped;
    if (lead.cutoff === Infinity) continue;
    const smaller = narrowed(problem, lead);
    [problem, fixedCost, cutoff] = [smaller.problem, fixedCost + smaller.cost, lead.cutoff - smaller.cost];
  }
  return { status: "stalled", bound: -Infinity };
}
