// One problem held in HiGHS, to be solved, changed and solved again. Callers see their own units only.
import type { Highs, Model as HighsModel } from "highs";
import { type Problem, type Units, unitsOf } from "../units.js";
import { DroppedEntries } from "./dropped.js";
import { watchIncumbents } from "./incumbents.js";
import { solveQuadratic } from "./quadratic.js";
import { guarded, OPTIONS, type Options, release, type Solution, settle, settleFinely, withoutPoint } from "./run.js";
import { scaled } from "./scaling.js";

export interface Limits {
  /** The relative gap at which a search over integers may stop. */
  readonly optimality?: number;
  readonly seconds?: number;
  /** Called during a search over integers, as its best point or its bound improves. */
  readonly onIncumbent?: (solution: Solution) => void;
}

export class Session {
  private readonly model: HighsModel;
  private readonly units: Units;
  private readonly dropped: DroppedEntries;
  private rowCount: number;
  private readonly hasIntegers: boolean;
  private readonly isQuadratic: boolean;

  /** Call `dispose` when done: the garbage collector does not free HiGHS's memory. */
  constructor(
    private readonly highs: Highs,
    problem: Problem,
    options: Options = {},
  ) {
    this.units = unitsOf(problem);
    const data = scaled(problem, this.units);
    this.dropped = new DroppedEntries(data);
    this.rowCount = problem.rows;
    this.hasIntegers = data.integrality !== undefined;
    this.isQuadratic = data.hessian !== undefined;
    this.model = guarded(highs, () => highs.createModel());
    try {
      guarded(highs, () => {
        this.model.options.set({ ...OPTIONS, ...options });
        this.model.passModel(data);
      });
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  dispose(): void {
    release(this.highs, this.model);
  }

  setRowBounds(rows: Int32Array, lower: Float64Array, upper: Float64Array): void {
    const inUnits = (bound: number, k: number) => bound / this.units.rows[rows[k]];
    const selection = { kind: "set", indices: rows } as const;
    guarded(this.highs, () => this.model.changeRowsBounds(selection, lower.map(inUnits), upper.map(inUnits)));
  }

  /** Adds `coefficients`·x ≤ `upper`. Such a row has no dual in a solution. */
  addRow(coefficients: Float64Array, upper: number): void {
    const indices = Int32Array.from(coefficients.keys()).filter((j) => coefficients[j] !== 0);
    const values = Float64Array.from(indices, (j) => coefficients[j] * this.units.columns[j]);
    const sizes = values.map(Math.abs);
    // As elsewhere the unit follows the small end, but not so far down as to take rounding noise for it.
    const unit = indices.length > 0 ? Math.max(Math.min(...sizes), Math.max(...sizes) / 256) : 1;
    const entries = { indices, values: values.map((value) => value / unit) };
    for (const [k, j] of indices.entries()) this.dropped.set(this.rowCount, j, entries.values[k]);
    this.rowCount++;
    guarded(this.highs, () => this.model.addRow(-Infinity, upper / unit, entries));
  }

  setBounds(column: number, lower: number, upper: number): void {
    const unit = this.units.columns[column];
    this.dropped.setBounds(column, lower / unit, upper / unit);
    guarded(this.highs, () => this.model.changeColBounds(column, lower / unit, upper / unit));
  }

  setCost(column: number, cost: number): void {
    const value = (cost * this.units.columns[column]) / this.units.objective;
    guarded(this.highs, () => this.model.changeColCost(column, value));
  }

  setCoefficient(row: number, column: number, coefficient: number): void {
    const value = (coefficient * this.units.columns[column]) / this.units.rows[row];
    this.dropped.set(row, column, value);
    guarded(this.highs, () => this.model.changeCoefficient(row, column, value));
  }

  /** Without `withPoint`, `values` and `duals` may be left out, which saves much of the cost of a warm solve. */
  solve({ optimality = 1e-9, seconds = Infinity, onIncumbent }: Limits = {}, withPoint = true): Solution {
    const { highs, model } = this;
    if (onIncumbent && this.hasIntegers) watchIncumbents(highs, model, (best) => onIncumbent(this.unscaled(best)));
    const deadline = performance.now() + 1000 * seconds;
    const solution = guarded(highs, () =>
      this.isQuadratic
        ? solveQuadratic(highs, model, deadline)
        : this.solveLinear(optimality, deadline, withPoint || this.dropped.any),
    );
    this.dropped.check(solution);
    return this.unscaled(solution);
  }

  private unscaled({ status, objective, bound, values, duals }: Solution): Solution {
    const { units } = this;
    return {
      status,
      objective: objective * units.objective,
      bound: bound * units.objective,
      values: values?.map((value, j) => value * units.columns[j] + 0) ?? null,
      duals: duals?.slice(0, units.rows.length).map((dual, i) => (dual * units.objective) / units.rows[i] + 0) ?? null,
    };
  }

  private solveLinear(optimality: number, deadline: number, withPoint: boolean): Solution {
    const { highs, model, hasIntegers } = this;
    if (hasIntegers) model.options.set("mip_rel_gap", optimality);
    const status = (hasIntegers ? settle : settleFinely)(highs, model, deadline);
    // The raw call does not throw where a solve never began and there is no information.
    const info = (name: string) => Number(model.raw.getInfoValue(name).value);
    const stoppedAtPoint =
      status === "limit" && info("primal_solution_status") === highs.constants.solutionStatus.feasible;
    if (status !== "optimal" && !stoppedAtPoint) {
      const searched = status === "limit" && hasIntegers && info("mip_node_count") > 0;
      return searched ? { ...withoutPoint(status), bound: info("mip_dual_bound") } : withoutPoint(status);
    }
    const objective = model.getObjectiveValue();
    let bound = status === "optimal" ? objective : -Infinity;
    if (hasIntegers) bound = Math.min(info("mip_dual_bound"), objective);
    const point = withPoint ? model.getSolution() : null;
    const duals = point && status === "optimal" && !hasIntegers ? point.rowDual : null;
    return { status, objective, bound, values: point?.colValue ?? null, duals };
  }
}

export function solveOnce(highs: Highs, problem: Problem, limits?: Limits, options?: Options): Solution {
  const session = new Session(highs, problem, options);
  try {
    return session.solve(limits);
  } finally {
    session.dispose();
  }
}
