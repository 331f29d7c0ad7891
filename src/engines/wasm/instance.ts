// One instance of the WASM core, and the copying of arrays in and out of it. An instance serves one task.
//
// A view of its memory goes empty when the memory grows, so no view is kept across a call into the core.
import { instantiateSync } from "@assemblyscript/loader";
import { StodecError } from "../../model/errors.js";
import type { SparseMatrix } from "../../model/model.js";
import { freeDroppedInstances } from "./collector.js";
import type { Address, WasmExports } from "./exports.generated.js";
import { solveElsewhere } from "./rescue.js";
import type { WasmProgram } from "./units.js";

const MOST_FIGURES = 8;

export function numericalFailure(): StodecError {
  return new StodecError(
    "Round-off prevents a reliable answer for this model. Look for very large or very small numbers with " +
      "`stodec inspect` and rescale those rows or columns, or use --engine highs with --method saa or exact.",
  );
}

/** By its message, since an error loses its class between threads. */
export const isNumericalFailure = (error: Error): boolean => error.message === numericalFailure().message;

export class WasmInstance {
  readonly call: WasmExports;
  /** Room for the few numbers that a `…Read` function writes. */
  readonly figures: Address;

  constructor(module: WebAssembly.Module) {
    const outOfMemory = () => {
      throw new StodecError(
        "This model needs more than the 4 GB that the core can address. Use a smaller sample, or --engine highs.",
      );
    };
    const imports = {
      memory: { outOfMemory },
      rescue: { solveElsewhere: (at: Address) => solveElsewhere(this.call.memory.buffer, at) },
    };
    freeDroppedInstances();
    this.call = instantiateSync(module, imports).exports as unknown as WasmExports;
    this.figures = this.reserve(MOST_FIGURES);
  }

  /** Room for `length` doubles, all 0. */
  reserve(length: number): Address {
    return this.call.allocate(8 * length);
  }

  doubles(address: Address, length: number): Float64Array {
    return new Float64Array(this.call.memory.buffer, address >>> 0, length);
  }

  integers(address: Address, length: number): Int32Array {
    return new Int32Array(this.call.memory.buffer, address >>> 0, length);
  }

  read(address: Address, length: number): Float64Array {
    return this.doubles(address, length).slice();
  }

  readFigures(): Float64Array {
    return this.read(this.figures, MOST_FIGURES);
  }

  /** Cuts over `size` columns, one after another, each as its slopes and then its constant. */
  readCuts(cuts: Address, size: number): Float64Array {
    return this.read(this.call.cutsData(cuts), this.call.cutsCount(cuts) * (size + 1));
  }

  addCuts(cuts: Address, data: Float64Array, size: number): void {
    const start = this.put(data);
    for (let at = 0; at < data.length; at += size + 1) this.call.cutsAdd(cuts, start + 8 * at);
  }

  put(array: Float64Array | Float32Array | Int32Array): Address {
    const address = this.call.allocate(array.byteLength);
    const bytes = new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
    new Uint8Array(this.call.memory.buffer).set(bytes, address >>> 0);
    return address;
  }

  putMatrix({ starts, rows, values }: SparseMatrix): Address {
    return this.call.newSparse(starts.length - 1, this.put(starts), this.put(rows), this.put(values));
  }

  putProgram({ matrix, cost, lower, upper, rhs, below, above }: WasmProgram): Address {
    const put = (array: Float64Array) => this.put(array);
    return this.call.newProgram(
      rhs.length,
      this.putMatrix(matrix),
      put(cost),
      put(lower),
      put(upper),
      put(below),
      put(above),
    );
  }
}
