import { describe, expect, it } from "vitest";
import { wasmModule } from "../../../src/run/node/wasm-module.js";
import { BareSimplex } from "./bare-simplex.js";
import { assertNear, dice, forSeeds, sum } from "./cases.js";
import { checkAnswer, randomProgram, toCore } from "./programs.js";

const BASIC = 0;
const module = await wasmModule();
const check = (program, rhs, answer) =>
  checkAnswer(program, rhs, answer, { row: rhs.map(() => 1), column: program.cost.map(() => 1), price: 1 }, false);

function moved(roll, program) {
  const bounds = program.bounds.map(([lower, upper]) => {
    const at = roll.whole(-3, 3);
    if (roll.chance(0.8)) return [lower - roll.whole(0, 1), upper + roll.whole(0, 1)];
    return roll.pick([
      [at, at],
      [at, at + 2],
      [at, Infinity],
      [-Infinity, at],
    ]);
  });
  const sides = program.sides.map((pair) => (roll.chance(0.8) ? pair : pair.map(() => roll.pick([0, 1, Infinity]))));
  return { ...program, bounds, sides };
}

describe("a simplex whose program changes", () => {
  it("proves each answer after bounds and sides move, with reduced costs that sum to its bound term", async () => {
    const seen = await forSeeds(150, async (seed) => {
      const roll = dice(seed);
      const first = randomProgram(roll, { size: 10, faulty: 0 });
      const simplex = new BareSimplex(module, toCore(first, first.drawRhs()));
      let answer;
      for (let round = 0; round < 6; round++) {
        const [program, rhs] = [moved(roll, first), first.drawRhs()];
        answer = simplex.solve(toCore(program, rhs));
        await check(program, rhs, answer);
        if (answer.status === "unbounded") continue;
        const { duals, reduced } = answer;
        for (const [j, cost] of program.cost.entries()) {
          const priced = sum(program.rows.map((row, i) => row[j] * duals[i]));
          assertNear(reduced[j], (answer.status === "optimal" ? cost : 0) - priced, 1e-7, `reduced cost ${j}`);
        }
        const ofColumns = program.bounds.map(
          ([lower, upper], j) => reduced[j] && reduced[j] * (reduced[j] > 0 ? lower : upper),
        );
        const ofRows = program.sides.map(([below, above], i) =>
          Math.abs(duals[i]) < 1e-9 ? 0 : duals[i] * (duals[i] > 0 ? -below : above),
        );
        assertNear(sum(ofColumns) + sum(ofRows), answer.boundTerm, 1e-6, "the bound term");
      }
      return answer.status;
    });
    expect(Object.keys(seen).sort()).toEqual(["infeasible", "optimal", "unbounded"]);
  });

  it("carries an optimal basis to more rows, and needs no pivot where they do not bind", async () => {
    for (let seed = 1; seed <= 30; seed++) {
      const small = randomProgram(dice(seed), { size: 20, faulty: 0 });
      const rhs = small.drawRhs();
      const first = new BareSimplex(module, toCore(small, rhs));
      const { values, objective } = first.solve(toCore(small, rhs));
      const large = {
        ...small,
        rows: [...small.rows, small.cost.map(() => 1)],
        sides: [...small.sides, [Infinity, 0]],
      };
      const withRoom = (room) => [...rhs, sum([...values]) + room];
      const second = new BareSimplex(module, toCore(large, withRoom(1)));
      second.statuses = [...first.statuses, BASIC];
      const loose = second.solve(toCore(large, withRoom(1)));
      expect([loose.pivots, loose.objective]).toEqual([0, expect.closeTo(objective, 6)]);
      await check(large, withRoom(-1), second.solve(toCore(large, withRoom(-1))));
      first.statuses = first.statuses.map(() => BASIC);
      expect(first.solve(toCore(small, rhs)).objective).toBeCloseTo(objective, 6);
    }
  });
});
