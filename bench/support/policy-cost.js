// The exact expected cost of a saved policy, where stages are independent and paths meet again in few states.
import { WasmSddp } from "../../dist/engines/wasm/sddp/core.js";
import { stageOutcome, tablesOf } from "../../dist/methods/sddp/outcomes.js";
import { readPolicy } from "../../dist/methods/sddp/policy-file.js";
import { stageGraph } from "../../dist/model/stages/graph.js";
import { platform } from "../../dist/run/platform.js";

/** Carries the law of the state forward, and adds up what each stage pays. */
export async function policyCost(model, text) {
  const graph = stageGraph(model);
  const tables = tablesOf(graph, {});
  const { cuts } = await readPolicy(model, text, "policy");
  const core = new WasmSddp(await platform.wasmModule(), model, { ...cuts, tables, exploration: 0, seed: 1 });
  let reached = [{ state: new Float64Array(0), chance: 1 }];
  let cost = 0;
  for (const [t, { outgoing }] of graph.programs.entries()) {
    const next = new Map();
    for (const { state, chance } of reached) {
      for (const [o, weight] of tables[t].weights.entries()) {
        const { value, values } = core.decide(t, state, t, stageOutcome(graph, t, tables[t], o));
        cost += chance * weight * (value - values.at(-1));
        const passed = Float64Array.from(outgoing, (j) => values[j]);
        const key = Array.from(passed, (each) => each.toFixed(7)).join();
        next.set(key, { state: passed, chance: chance * weight + (next.get(key)?.chance ?? 0) });
      }
    }
    reached = [...next.values()];
  }
  return cost;
}
