// Whether a quadratic objective can be solved: convex if minimised, concave if maximised, and without integers.
//
// Q is semidefinite exactly when symmetric elimination meets no negative pivot. It is scaled to a unit diagonal first,
// so that the tolerance has no units. Later columns go first: in an extensive form, fill then stays among ancestors.
import { StodecError } from "./errors.js";
import type { Origin, Program, QuadraticTerm } from "./model.js";
import { CONVEXITY_PIVOT, CONVEXITY_SHIFT } from "./tolerances.js";

/** `½·weight·(Σ coefficient·x)²`, with the coefficients by column. */
export interface Square {
  readonly weight: number;
  readonly coefficients: ReadonlyMap<number, number>;
}

/** Writes ½·xᵀQx as a sum of squares, and finds the first column, if any, at which it curves downwards. */
function eliminate(quadratic: readonly QuadraticTerm[], shift: number): { squares: Square[]; fault?: number } {
  const squares: Square[] = [];
  const roots = new Map<number, number>();
  for (const { first, second, value } of quadratic) {
    if (first !== second || value === 0) continue;
    if (value < 0) return { squares, fault: first };
    roots.set(first, Math.sqrt(value));
  }
  const earlier = new Map<number, Map<number, number>>();
  const add = (j: number, i: number, value: number) => {
    const row = earlier.get(j) ?? new Map<number, number>();
    earlier.set(j, row.set(i, (row.get(i) ?? 0) + value));
  };
  for (const { first, second, value } of quadratic) {
    if (first === second || value === 0) continue;
    const [a, b] = [roots.get(first), roots.get(second)];
    if (a === undefined || b === undefined) return { squares, fault: a === undefined ? first : second };
    add(second, first, value / (a * b));
  }
  let fault: number | undefined;
  for (const [j, root] of [...roots].sort((a, b) => b[0] - a[0])) {
    const row = earlier.get(j) ?? new Map<number, number>();
    const pivot = 1 + shift + (row.get(j) ?? 0);
    earlier.delete(j);
    row.delete(j);
    if (!(pivot > CONVEXITY_PIVOT)) {
      fault ??= j;
      continue;
    }
    const coefficients = new Map([[j, 1]]);
    for (const [a, left] of row) {
      coefficients.set(a, (left * (roots.get(a) as number)) / (pivot * root));
      for (const [b, right] of row) if (b <= a) add(a, b, (-left * right) / pivot);
    }
    squares.push({ weight: pivot * root * root, coefficients });
  }
  return { squares, fault };
}

/** For a Q that is known to be positive semidefinite. */
export const squaresOf = (quadratic: readonly QuadraticTerm[]): Square[] => eliminate(quadratic, 0).squares;

/** Why no method can take the objective: a phrase, and what to do about it. */
export function objectiveFault(program: Program): { text: string; remedy: string; origin?: Origin } | null {
  const { quadratic, columns, sense } = program;
  if (quadratic.every(({ value }) => value === 0)) return null;
  const j = eliminate(
    sense === "max" ? quadratic.map((t) => ({ ...t, value: -t.value })) : quadratic,
    CONVEXITY_SHIFT,
  ).fault;
  if (j !== undefined) {
    const [shape, sign] = sense === "max" ? ["concave", "negative"] : ["convex", "positive"];
    return {
      text: `the quadratic objective is not ${shape} in column "${columns[j].name}"`,
      remedy: `Check the sense and the signs: the quadratic terms must form a ${sign} semidefinite matrix.`,
      origin: quadratic.find(({ first, second }) => first === j || second === j)?.origin,
    };
  }
  const integer = columns.find((column) => column.integer);
  if (!integer) return null;
  return {
    text: `the objective is quadratic and column "${integer.name}" is integer`,
    remedy: "Use --relax to drop integrality, or make the objective piecewise linear.",
    origin: integer.origin,
  };
}

export function checkObjective(program: Program): void {
  const fault = objectiveFault(program);
  if (fault) throw new StodecError(`${fault.text}, which no method here can solve. ${fault.remedy}`, fault.origin);
}
