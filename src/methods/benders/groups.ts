// Which instances share a θ in the master, and the cuts that a pass gives each such group.
import type { CutGroup } from "../../engines/interior/cut-program.js";
import { WasmStatus } from "../../engines/wasm/exports.generated.js";
import { numericalFailure } from "../../engines/wasm/instance.js";
import type { Solved } from "../../evaluation/parts/passes.js";
import { clamp, total } from "../../model/algebra.js";
import type { Model } from "../../model/model.js";
import type { Instances } from "../../model/rewriting/blocks-instances.js";
import { partsOf } from "../../model/rewriting/blocks-parts.js";

/** More groups need fewer passes, but a slower master. A group's LPs should have this size for each number that one of its cuts adds to the master's matrix. */
const SIZE_FOR_A_NUMBER = 8;
const MOST_GROUPS_OF_A_PART = 200;

export interface GroupCut {
  /** The weighted sum over the group, or with an `instance`, that one's feasibility cut: its value, and its slopes. */
  readonly cut: Float64Array;
  /** −1 where every instance has a recourse. */
  instance: number;
  isUnbounded: boolean;
  /** Σ weight·|value|. */
  size: number;
}

export class Groups {
  readonly all: CutGroup[] = [];
  /** By group. */
  readonly parts: number[] = [];
  /** By part, and one more. */
  private readonly starts = [0];

  constructor(
    model: Model,
    private readonly instances: readonly Instances[],
  ) {
    const reaches = new Map<string, Int32Array>();
    for (const [p, { reach: columns, size }] of partsOf(model).entries()) {
      const reach = reaches.get(columns.join()) ?? Int32Array.from(columns);
      reaches.set(columns.join(), reach);
      const numbers = total([20, 4 * reach.length, reach.length ** 2 / 2]);
      const { count } = instances[p];
      const wanted = reach.length === 0 ? 1 : Math.round((count * size) / (SIZE_FOR_A_NUMBER * numbers));
      for (let g = clamp(wanted, 1, Math.min(count, MOST_GROUPS_OF_A_PART)); g > 0; g--) {
        this.all.push({ reach, count: 0, records: new Float64Array(0) });
        this.parts.push(p);
      }
      this.starts.push(this.all.length);
    }
  }

  groupOf(part: number, instance: number): number {
    const { starts } = this;
    return starts[part] + Math.floor((instance * (starts[part + 1] - starts[part])) / this.instances[part].count);
  }

  /** Of a group's infeasible instances, the one whose cut lies deepest in the `units` gives the cut. */
  cutsOf(pass: readonly Solved[], units: Float64Array): GroupCut[] {
    const found = this.all.map(({ reach }) => ({
      cut: new Float64Array(reach.length + 1),
      instance: -1,
      isUnbounded: false,
      size: 0,
    }));
    const depths = new Float64Array(found.length).fill(-Infinity);
    for (const { part, first, count, statuses, cuts } of pass) {
      for (let s = 0; s < count; s++) {
        const g = this.groupOf(part, first + s);
        const [sum, { reach }, weight] = [found[g], this.all[g], this.instances[part].weights[first + s]];
        const at = s * (reach.length + 1);
        if (statuses[s] === WasmStatus.infeasible) {
          const depth = cuts[at] / reach.reduce((size, j, k) => size + Math.abs(cuts[at + 1 + k] * units[j]), 0);
          if (depth <= depths[g]) continue;
          [depths[g], sum.instance] = [depth, first + s];
          sum.cut.set(cuts.subarray(at, at + reach.length + 1));
        } else if (statuses[s] === WasmStatus.unbounded) sum.isUnbounded ||= weight > 0;
        else if (statuses[s] !== WasmStatus.optimal) throw numericalFailure();
        else if (sum.instance < 0) {
          for (let k = 0; k <= reach.length; k++) sum.cut[k] += weight * cuts[at + k];
          sum.size += weight * Math.abs(cuts[at]);
        }
      }
    }
    return found;
  }
}
