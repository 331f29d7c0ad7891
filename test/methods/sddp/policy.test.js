import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { readModel, simulate, solve } from "../../../src/index.js";

const at = (path) => fileURLToPath(new URL(path, import.meta.url));
const model = await readModel(at("../../../smps-examples/reservoir"));
// Written by the first release that saved policies. It must never be written again.
const policy = at("reservoir-format-1.json");

test("threads change no digit, and a stored policy costs what solve says the best one does", async () => {
  const [one, two] = [await solve(model, { threads: 1 }), await solve(model, { threads: 2 })];
  expect({ ...two, seconds: 0 }).toEqual({ ...one, seconds: 0 });
  expect(one.method).toBe("sddp");
  const { objective } = await simulate(model, { policy, samples: 2000, threads: 1 });
  expect(Math.abs(objective.mean - one.objective.mean)).toBeLessThan(1.5 * objective.halfWidth + one.gap.absolute);
});

test("a policy of another model is refused, naming the difference", async () => {
  const columns = model.columns.map((column) => (column.name === "GAS03" ? { ...column, cost: 41 } : column));
  await expect(simulate({ ...model, columns }, { policy })).rejects.toThrow('stage 3 ("MAR") has other costs');
});
