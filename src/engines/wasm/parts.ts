// The parts of a model's recourse, loaded into an instance of the core as they are first needed.
//
// Decisions, values, cuts and duals cross this boundary in the model's own units, as those of the minimisation. A solve
// depends only on its arguments, so one instance serves every task on the model.
import type { Model } from "../../model/model.js";
import { once } from "../../model/once.js";
import { partsOf } from "../../model/rewriting/blocks-parts.js";
import { type Address, WasmStatus } from "./exports.generated.js";
import { WasmInstance } from "./instance.js";
import { type LoadedPart, PartLoader } from "./part-loader.js";
import { partUnits } from "./part-units.js";

/** Some instances of one part. */
export interface Run {
  readonly part: number;
  readonly count: number;
  readonly values: Float64Array;
  /** A basis for each instance, or one for them all, or none. One from a part of the same shape is tried too. */
  readonly bases: Int32Array | null;
}

export interface RunResult {
  /** A `WasmStatus` for each instance. */
  readonly statuses: Int32Array;
  /** For each instance its value, and then its slopes on the part's reach. Where it is infeasible, the value is by how much. */
  readonly cuts: Float64Array;
  readonly bases: Int32Array;
  readonly pivots: number;
  /** If asked for: for each instance, a dual for each of the part's rows. */
  readonly duals?: Float64Array;
}

class WasmParts {
  private readonly wasm: WasmInstance;
  private readonly loader: PartLoader;
  private readonly loaded: LoadedPart[] = [];
  private readonly scratch = { address: 0, length: 0 };

  constructor(
    module: WebAssembly.Module,
    private readonly model: Model,
  ) {
    this.wasm = new WasmInstance(module);
    this.loader = new PartLoader(this.wasm, model);
  }

  solve(x: Float64Array, { part, count, values, bases }: Run, withDuals = false): RunResult {
    const { wasm } = this;
    const { reach, rows } = partsOf(this.model)[part];
    this.loaded[part] ??= this.loader.load(part);
    const { address, basisLength, places, units } = this.loaded[part];
    const lengths = [reach.length, values.length, count * basisLength, count, count * (reach.length + 1)];
    const [xAt, valuesAt, basesAt, statusesAt, cutsAt, dualsAt] = this.room([
      ...lengths,
      withDuals ? count * places.length : 0,
    ]);
    const local = wasm.doubles(xAt, reach.length);
    for (let j = 0; j < reach.length; j++) local[j] = x[reach[j]];
    wasm.doubles(valuesAt, values.length).set(values);
    const target = wasm.integers(basesAt, count * basisLength);
    if (!bases || (bases.length !== basisLength && bases.length !== target.length)) target.fill(0);
    else for (let at = 0; at < target.length; at += bases.length) target.set(bases, at);
    const pivots = wasm.call.partSolve(address, xAt, count, valuesAt, basesAt, statusesAt, cutsAt, withDuals, dualsAt);
    const result = {
      statuses: wasm.integers(statusesAt, count).slice(),
      cuts: wasm.read(cutsAt, count * (reach.length + 1)),
      bases: wasm.integers(basesAt, count * basisLength).slice(),
      pivots,
    };
    if (!withDuals) return result;
    const byLine = wasm.doubles(dualsAt, count * places.length);
    const duals = new Float64Array(count * rows.length);
    for (let s = 0; s < count; s++) {
      for (let i = 0; i < rows.length; i++)
        duals[s * rows.length + i] = byLine[s * places.length + places[i]] / units[i];
    }
    return { ...result, duals };
  }

  /** The values of the part's columns in a run of one instance; `null` without an optimum. */
  valuesAt(x: Float64Array, run: Run): Float64Array | null {
    if (this.solve(x, run).statuses[0] !== WasmStatus.optimal) return null;
    const { columns } = partsOf(this.model)[run.part];
    const units = partUnits(this.model).columns;
    const [at] = this.room([columns.length]);
    this.wasm.call.partValues(this.loaded[run.part].address, at);
    return this.wasm.read(at, columns.length).map((value, place) => value * units[columns[place]]);
  }

  /** Stretches of so many doubles, which last until the next call. */
  private room(lengths: number[]): Address[] {
    const { scratch } = this;
    const needed = lengths.reduce((sum, length) => sum + length);
    if (needed > scratch.length || scratch.address === 0) {
      scratch.length = Math.ceil(1.5 * needed);
      scratch.address = this.wasm.reserve(scratch.length) >>> 0;
    }
    let end = scratch.address;
    return lengths.map((length) => {
      end += 8 * length;
      return end - 8 * length;
    });
  }
}

const loadedOf = once((_: Model): { parts?: WasmParts } => ({}));

/** The model must have two stages, a linear objective and a fixed recourse matrix. Integrality is left out. */
export function wasmParts(module: WebAssembly.Module, model: Model): WasmParts {
  const loaded = loadedOf(model);
  loaded.parts ??= new WasmParts(module, model);
  return loaded.parts;
}
