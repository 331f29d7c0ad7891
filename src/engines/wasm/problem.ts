// A two-stage model loaded into an instance of the core.
//
// Inside, first-stage column j is counted in `units[j]`, a power of two, so that one proximal term suits them all.
// Rows and second-stage columns are counted in the units of `stages.scales`.
// Decisions, cuts and outcomes cross this boundary in the model's own units.
import { magnitudesOf } from "../../model/magnitudes.js";
import { type Model, type Outcomes, signOf } from "../../model/model.js";
import { scaledMatrix } from "../units.js";
import type { Address } from "./exports.generated.js";
import { WasmInstance } from "./instance.js";
import { type WasmStages, wasmStages } from "./stages.js";
import { isBounded, supportOf } from "./support.js";
import { inUnits } from "./units.js";

export class WasmProblem {
  readonly wasm: WasmInstance;
  readonly stages: WasmStages;
  readonly size: number;
  readonly address: Address;
  private readonly first: Address;
  private readonly firstRhs: Address;
  /** By index into `Model.random`: its place in the core's outcomes, and what its deviation is multiplied by. */
  private readonly places: Int32Array;
  private readonly factors: Float64Array;

  /** `typical` is the size that each first-stage column is expected to have. */
  constructor(
    module: WebAssembly.Module,
    private readonly model: Model,
    private readonly units: Float64Array,
    typical: Float64Array = units,
  ) {
    const wasm = new WasmInstance(module);
    const stages = wasmStages(model);
    const { shifts, costs, means } = stages;
    const scales = stages.scales.second;
    const first = inUnits(stages.first, { columns: units, rows: stages.scales.first.rows });
    const second = inUnits(stages.second, scales);
    const randomRows = new Map([...new Set(shifts.map(({ row }) => row))].map((row, place) => [row, place]));
    this.wasm = wasm;
    this.stages = stages;
    this.size = units.length;
    this.places = new Int32Array(means.length);
    this.factors = new Float64Array(means.length).fill(signOf(model));
    for (const [place, { entry }] of [...shifts, ...costs].entries()) this.places[entry] = place;
    for (const { entry, row, column } of shifts) this.factors[entry] = (units[column] ?? 1) / scales.rows[row];
    for (const { entry, column } of costs) this.factors[entry] *= scales.columns[column];
    this.first = wasm.putProgram(first);
    this.firstRhs = wasm.put(first.rhs);
    const typicalCost = second.cost.slice();
    for (const { entry, column } of costs)
      typicalCost[column] = magnitudesOf(model).typical[entry] * scales.columns[column];
    const recourse = wasm.putProgram({ ...second, cost: typicalCost });
    const costColumns = wasm.put(Int32Array.from(costs, ({ column }) => column));
    const meanCosts = wasm.put(Float64Array.from(costs, ({ column }) => second.cost[column]));
    this.address = wasm.call.newProblem(
      this.first,
      this.firstRhs,
      recourse,
      wasm.put(second.rhs),
      wasm.put(this.typicalRhs(typical)),
      wasm.putMatrix(scaledMatrix(stages.technology, units, scales.rows)),
      randomRows.size,
      wasm.put(Int32Array.from(randomRows.keys())),
      shifts.length,
      wasm.put(Int32Array.from(shifts, ({ row }) => randomRows.get(row) ?? 0)),
      wasm.put(Int32Array.from(shifts, ({ column }) => column)),
      wasm.call.newRandomCosts(recourse, costs.length, costColumns, meanCosts),
    );
    this.putCurvature();
  }

  private putCurvature(): void {
    const { wasm, units } = this;
    const { curvature } = this.stages;
    if (!curvature) return;
    const later = this.stages.scales.second.columns;
    const inverse = (of: Float64Array) => of.map((unit) => 1 / unit);
    wasm.call.problemSetCurvature(
      this.address,
      wasm.putMatrix(scaledMatrix(curvature.first, units, inverse(units))),
      wasm.putMatrix(scaledMatrix(curvature.cross, units, inverse(later))),
      wasm.putMatrix(scaledMatrix(curvature.second, later, inverse(later))),
    );
  }

  /** A row's own right-hand side, or where that is 0, what the first stage puts there. */
  private typicalRhs(typical: Float64Array): Float64Array {
    const { second, technology, shifts, scales } = this.stages;
    const sizes = magnitudesOf(this.model).typical;
    const own = second.rhs.map(Math.abs);
    const given = new Float64Array(own.length);
    for (const { entry, row, column } of shifts) {
      if (column < 0) own[row] = sizes[entry];
      else given[row] += sizes[entry] * typical[column];
    }
    const { starts, rows, values } = technology;
    for (let j = 0; j < typical.length; j++) {
      for (let k = starts[j]; k < starts[j + 1]; k++) given[rows[k]] += Math.abs(values[k] * typical[j]);
    }
    return own.map((size, i) => (size || given[i]) / scales.second.rows[i]);
  }

  putDecision(x: Float64Array): Address {
    return this.wasm.put(x.map((value, j) => value / this.units[j]));
  }

  readDecision(address: Address): Float64Array {
    return this.wasm.doubles(address, this.size).map((value, j) => value * this.units[j]);
  }

  /** Each cut is its slopes and then its constant. Optimality cuts leave out the objective's constant. */
  readCuts(cuts: Address): Float64Array {
    return this.cutsInOwnUnits(this.wasm.readCuts(cuts, this.size));
  }

  cutsInOwnUnits(cuts: Float64Array): Float64Array {
    return cuts.map((value, k) => value / (this.units[k % (this.size + 1)] ?? 1));
  }

  cutsInUnits(cuts: Float64Array): Float64Array {
    return cuts.map((value, k) => value * (this.units[k % (this.size + 1)] ?? 1));
  }

  newRegion(feasibilityCuts: Float64Array): Address {
    const { wasm, size } = this;
    const region = wasm.call.newRegion(this.first, this.firstRhs, feasibilityCuts.length / (size + 1) + 4 * size + 64);
    wasm.addCuts(wasm.call.regionCuts(region), this.cutsInUnits(feasibilityCuts), size);
    return region;
  }

  /** Writes outcomes from place `first` on. With a `stride` prime to their count, they are dealt out in that order. */
  putOutcomes(observations: Address, first: number, { count, values, weights }: Outcomes, stride = 1): void {
    const { wasm, places, factors } = this;
    const { means } = this.stages;
    const width = means.length;
    const data = wasm.doubles((wasm.call.observationsData(observations) >>> 0) + 8 * first * width, count * width);
    const shares = wasm.doubles((wasm.call.observationsWeights(observations) >>> 0) + 8 * first, count);
    for (let s = 0, from = 0; s < count; s++, from = (from + stride) % count) {
      shares[s] = weights ? weights[from] : 1;
      for (let e = 0; e < width; e++) data[s * width + places[e]] = (values[from * width + e] - means[e]) * factors[e];
    }
    wasm.call.observationsSetCount(observations, first + count);
  }

  /** From now on a feasibility cut holds for every possible outcome, where the laws are bounded. */
  useSupport(): void {
    if (!isBounded(this.model)) return;
    const { wasm, places, factors } = this;
    const { lines, groupStarts } = supportOf(this.model);
    const rows = lines.rows.map((entry) => places[entry]);
    const values = lines.values.map((value, k) => value * factors[lines.rows[k]]);
    const support = wasm.putMatrix({ starts: lines.starts, rows, values });
    wasm.call.problemSetSupport(this.address, support, groupStarts.length - 1, wasm.put(groupStarts));
  }

  /** The counts of a `Recourse`. */
  readRecourse(recourse: Address): Record<"vertices" | "capacity" | "solves" | "pivots" | "pooled", number> {
    this.wasm.call.recourseRead(recourse, this.wasm.figures);
    const [vertices, capacity, solves, pivots, pooled] = this.wasm.readFigures();
    return { vertices, capacity, solves, pivots, pooled };
  }
}
