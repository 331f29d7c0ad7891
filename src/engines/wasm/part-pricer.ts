// Prices one decision part by part. Values are those of the minimisation, its constant included.
//
// Every LP starts from its part's basis at the mean outcome, so a price depends on nothing that was priced before.
import { concatenated } from "../../model/algebra.js";
import { type Model, type Outcomes, signOf } from "../../model/model.js";
import { constantsIn, type Instances, instancesIn } from "../../model/rewriting/blocks-instances.js";
import { partsOf } from "../../model/rewriting/blocks-parts.js";
import { meanOutcome } from "../../model/scenarios.js";
import { WasmStatus } from "./exports.generated.js";
import { numericalFailure } from "./instance.js";
import { wasmParts } from "./parts.js";
import type { Prices } from "./pricer.js";

const MOST_CUTS = 8;
/** The summed size of the instances that are solved in one call, whose bases are all held at once. */
const RUN_SIZE = 2_000_000;

export class PartPricer {
  /** It keeps no vertices, so it has no minorant. */
  readonly controlVertices = 0;
  readonly firstCost: number;
  private readonly seeds: (Int32Array | undefined)[] = [];
  private readonly mean: Float64Array;

  constructor(
    private readonly module: WebAssembly.Module,
    private readonly model: Model,
    private readonly decision: Float64Array,
  ) {
    this.firstCost = signOf(model) * decision.reduce((sum, value, j) => sum + model.columns[j].cost * value, 0);
    this.mean = meanOutcome(model);
  }

  price(outcomes: Outcomes): Prices {
    const values = constantsIn(this.model, outcomes).map((constant) => constant + this.firstCost);
    const cuts: Float64Array[] = [];
    for (const [p, part] of partsOf(this.model).entries()) {
      const instances = instancesIn(this.model, part, outcomes);
      const prices = this.priceInstances(p, instances, cuts);
      for (let s = 0; s < outcomes.count; s++) values[s] += prices[instances.ofOutcome[s]];
    }
    return { values, minorants: this.minorants(outcomes), cuts: concatenated(cuts) };
  }

  minorants({ count }: Outcomes): Float64Array {
    return new Float64Array(count).fill(-Infinity);
  }

  /** NaN where infeasible, and −∞ where unbounded. The first few feasibility cuts join `cuts`. */
  priceInstances(part: number, instances: Instances, cuts: Float64Array[]): Float64Array {
    const { decision } = this;
    const parts = wasmParts(this.module, this.model);
    const { entries, reach, size } = partsOf(this.model)[part];
    const prices = new Float64Array(instances.count);
    if (entries.length > 0 && !this.seeds[part]) {
      const values = Float64Array.from(entries, (e) => this.mean[e]);
      this.seeds[part] = parts.solve(decision, { part, count: 1, values, bases: null }).bases;
    }
    for (let first = 0, most = Math.ceil(RUN_SIZE / size); first < instances.count; first += most) {
      const count = Math.min(most, instances.count - first);
      const values = instances.values.subarray(first * entries.length, (first + count) * entries.length);
      const result = parts.solve(decision, { part, count, values, bases: this.seeds[part] ?? null });
      for (const [s, status] of result.statuses.entries()) {
        const at = s * (reach.length + 1);
        if (status === WasmStatus.failed) throw numericalFailure();
        prices[first + s] =
          status === WasmStatus.optimal ? result.cuts[at] : status === WasmStatus.unbounded ? -Infinity : Number.NaN;
        if (status !== WasmStatus.infeasible || cuts.length >= MOST_CUTS) continue;
        const cut = new Float64Array(decision.length + 1);
        for (const [k, j] of reach.entries()) cut[j] = result.cuts[at + 1 + k];
        cut[decision.length] = reach.reduce((constant, j) => constant - cut[j] * decision[j], result.cuts[at]);
        cuts.push(cut);
      }
    }
    return prices;
  }
}
