// The second-stage rows that could leave one decision without a recourse.
//
// Each row has a lower and an upper side. A side is slack if, in every outcome and wherever the other columns stand, it
// can be met by moving columns that harm no other tight side: a shortfall column is the usual case. Slack sides are set
// aside one by one, which may free further columns. Any point that meets the tight sides is mended into a recourse by
// going through the slack ones in reverse order, so the tight sides alone decide feasibility.
import type { Column, Model, Program } from "../../model/model.js";
import { constraintsOf, type Inequality, programOf } from "../../model/rewriting/constraints.js";
import { patternOf } from "../../model/rewriting/expansion.js";
import { SOLVE_NOISE } from "../../model/tolerances.js";
import { Support } from "./support.js";

/** A coefficient, with the least and the greatest value that it takes. */
interface Cell {
  readonly column: number;
  low: number;
  high: number;
}

/** `sign` × the row's second-stage part must be at least `sign` × (r − Tx) − `room`, which is at most `need`. */
export interface Side {
  readonly row: number;
  readonly sign: 1 | -1;
  readonly room: number;
  readonly need: number;
  /** With the sign applied. */
  readonly cells: readonly Cell[];
}

/** What r − Tx comes to in a row. */
interface Demand {
  /** Before the factors add to it. Sums from the mean would blur a 0 or a small end. */
  base: number;
  low: number;
  high: number;
  /** Whether it is a whole number in every outcome. */
  isWhole: boolean;
}

const MOST_SWEEPS = 200;

const product = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);
const isNearlyWhole = (value: number) => Math.abs(value - Math.round(value)) <= SOLVE_NOISE * (1 + Math.abs(value));

export class TightRows {
  /** The model's constraints, of which `sides` are the tight ones. */
  readonly constraints: Model;
  readonly support: Support;
  readonly sides: Side[];
  readonly demands: Demand[];
  /** With the bounds of integer columns rounded. */
  readonly columns: Column[];
  private readonly cells: Cell[][];
  private readonly cellOfEntry = new Map<number, Cell>();

  constructor(
    model: Model,
    readonly decision: Float64Array,
  ) {
    this.constraints = constraintsOf(model);
    this.support = new Support(model);
    const { rows, columns } = this.constraints;
    this.columns = columns.map((column) =>
      column.integer ? { ...column, lower: Math.ceil(column.lower), upper: Math.floor(column.upper) } : column,
    );
    this.cells = rows.map(() => []);
    this.demands = this.readOffsets().map((base) => ({ base, low: base, high: base, isWhole: true }));
    this.addRanges();
    this.sides = this.withoutSlack(this.allSides());
  }

  /** What a level of a factor adds to r − Tx, by row. */
  shifts(f: number, level: number): Map<number, number> {
    const { entries, value } = this.support.factors[f];
    const shifts = new Map<number, number>();
    entries.forEach((entry, k) => {
      const { kind, row, column } = this.constraints.random[entry];
      if (kind === "constant" || column >= this.decision.length) return;
      const shift = product(value(level, k), kind === "rhs" ? 1 : -this.decision[column]);
      shifts.set(row, (shifts.get(row) ?? 0) + shift);
    });
    return shifts;
  }

  /** What each tight side needs in one outcome. */
  needsIn(outcome: Float64Array): Float64Array {
    const demands = this.demands.map(({ base }) => base);
    for (const [e, { kind, row, column }] of this.constraints.random.entries()) {
      if (kind === "constant" || column >= this.decision.length) continue;
      demands[row] += (outcome[e] - this.support.offsets[e]) * (kind === "rhs" ? 1 : -this.decision[column]);
    }
    return Float64Array.from(this.sides, ({ row, sign, room }) => sign * demands[row] - room);
  }

  /** The constraints with the slack sides left out. */
  get model(): Model {
    const rows = this.constraints.rows.map((row) => ({ ...row, below: Infinity, above: Infinity }));
    for (const { row, sign, room } of this.sides) rows[row][sign > 0 ? "below" : "above"] = room;
    return { ...this.constraints, rows };
  }

  /** The factors on which the tight sides depend. */
  get factors(): number[] {
    const tight = new Set(this.sides.map(({ row }) => row));
    return this.support.touched(Float64Array.from(this.constraints.random, ({ row }) => Number(tight.has(row))));
  }

  /** Whether the outcomes that have a recourse form a convex set, so that the corners decide. */
  get isConvex(): boolean {
    return !this.hasIntegers && this.sides.every(({ cells }) => cells.every(({ low, high }) => low === high));
  }

  get hasIntegers(): boolean {
    return this.sides.some(({ cells }) => cells.some(({ column }) => this.columns[column].integer));
  }

  /**
   * Each tight side at its own worst. A solution serves every outcome at once. `null` where a random coefficient
   * belongs to a column of either sign.
   */
  get worstCase(): Program | null {
    const inequalities = this.sides.map(({ cells, need }): Inequality => {
      const worst = ({ column, low, high }: Cell) => {
        const { lower, upper } = this.columns[column];
        return low === high || lower >= 0 ? low : upper <= 0 ? high : Number.NaN;
      };
      return { terms: cells.map((cell) => [cell.column, worst(cell)]), least: need };
    });
    if (inequalities.some(({ terms }) => terms.some(([, value]) => Number.isNaN(value)))) return null;
    return programOf(this.columns, inequalities);
  }

  private readOffsets(): number[] {
    const { constraints, decision } = this;
    const { offsets } = this.support;
    const demands = constraints.rows.map(({ rhs }) => rhs);
    for (const [e, { kind, row }] of constraints.random.entries()) if (kind === "rhs") demands[row] = offsets[e];
    const { starts, rows, values, entries } = patternOf(constraints);
    for (let column = 0; column < constraints.columns.length; column++) {
      for (let k = starts[column]; k < starts[column + 1]; k++) {
        const value = entries[k] < 0 ? values[k] : offsets[entries[k]];
        if (column < decision.length) demands[rows[k]] -= value * decision[column];
        else {
          const cell = { column, low: value, high: value };
          this.cells[rows[k]].push(cell);
          if (entries[k] >= 0) this.cellOfEntry.set(entries[k], cell);
        }
      }
    }
    return demands;
  }

  private addRanges(): void {
    for (const [f, { entries, levels, law, value }] of this.support.factors.entries()) {
      const ranges = new Map<number, { low: number; high: number }>();
      for (const level of levels) {
        for (const [row, shift] of this.shifts(f, level)) {
          const { low, high } = ranges.get(row) ?? { low: shift, high: shift };
          ranges.set(row, { low: Math.min(low, shift), high: Math.max(high, shift) });
          if (law || !isNearlyWhole(shift - low)) this.demands[row].isWhole = false;
        }
      }
      for (const [row, { low, high }] of ranges) {
        this.demands[row].low += low;
        this.demands[row].high += high;
      }
      entries.forEach((entry, k) => {
        const cell = this.cellOfEntry.get(entry);
        if (!cell) return;
        cell.low += levels.reduce((least, level) => Math.min(least, value(level, k)), Infinity);
        cell.high += levels.reduce((most, level) => Math.max(most, value(level, k)), -Infinity);
      });
    }
  }

  private allSides(): Side[] {
    return this.constraints.rows.flatMap(({ stage, below, above }, row) => {
      const { low, high } = this.demands[row];
      const sides: Side[] = [];
      const cells = this.cells[row];
      if (stage > 0 && below < Infinity) sides.push({ row, sign: 1, room: below, need: high - below, cells });
      if (stage > 0 && above < Infinity) {
        const turned = cells.map(({ column, low, high }) => ({ column, low: -high, high: -low }));
        sides.push({ row, sign: -1, room: above, need: -low - above, cells: turned });
      }
      return sides;
    });
  }

  /** Whether steps of whole columns cannot jump over the side, and so break the other one. */
  private hasUnitSteps({ row, room, cells }: Side): boolean {
    const { isWhole, low } = this.demands[row];
    const isUnit = ({ column, low, high }: Cell) => this.columns[column].integer && low === high && Math.abs(low) === 1;
    return isWhole && isNearlyWhole(low) && Number.isInteger(room) && cells.every(isUnit);
  }

  private withoutSlack(all: Side[]): Side[] {
    // How many tight sides a row has, and how many a column's rise or fall can harm.
    const perRow = new Int32Array(this.cells.length);
    const harms = { rise: new Int32Array(this.columns.length), fall: new Int32Array(this.columns.length) };
    const count = ({ row, cells }: Side, change: number) => {
      perRow[row] += change;
      for (const { column, low, high } of cells) {
        if (low < 0) harms.rise[column] += change;
        if (high > 0) harms.fall[column] += change;
      }
    };
    const isSlack = (side: Side): boolean => {
      const opposite = perRow[side.row] - 1;
      const mayStep = opposite === 0 || this.hasUnitSteps(side);
      let reach = 0;
      for (const { column, low, high } of side.cells) {
        const { lower, upper, integer } = this.columns[column];
        const at = (bound: number) => Math.min(product(low, bound), product(high, bound));
        const helps = low > 0 ? "rise" : high < 0 ? "fall" : null;
        const moves = helps && harms[helps][column] === opposite && (!integer || mayStep);
        const part = moves ? at(helps === "rise" ? upper : lower) : Math.min(at(lower), at(upper));
        if (moves && part === Infinity) return true;
        reach += part;
      }
      return reach >= side.need;
    };
    for (const side of all) count(side, 1);
    const tight = new Set(all);
    for (let sweep = 0, before = -1; sweep < MOST_SWEEPS && tight.size !== before; sweep++) {
      before = tight.size;
      for (const side of sweep % 2 ? [...tight].reverse() : [...tight]) {
        if (!isSlack(side)) continue;
        tight.delete(side);
        count(side, -1);
      }
    }
    return [...tight];
  }
}
