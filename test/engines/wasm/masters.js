// Random proximal masters, and the check of the KKT conditions on the core's answers.
import assert from "node:assert/strict";
import { verdictOf } from "../../../src/engines/wasm/exports.generated.js";
import { WasmInstance } from "../../../src/engines/wasm/instance.js";
import { wasmModule } from "../../../src/run/node/wasm-module.js";
import { assertAtMost, assertNear, dice, dot, sum, times } from "./cases.js";
import { toCore } from "./programs.js";

const length = (vector) => Math.hypot(...vector);
const SOLVES = 12;

/** Bounds and rows about `point`, many of them tight there, some repeated. */
function randomRegion(roll, number, point) {
  const room = () => roll.pick([0, number(1, 4), number(1, 4), Infinity]);
  const rows = [];
  for (let i = roll.whole(0, point.length + 2); i > 0; i--) {
    const fresh = point.map(() => (roll.chance(0.6) ? number(-3, 3) : 0));
    rows.push(rows.length > 0 && roll.chance(0.2) ? roll.pick(rows).map((value) => -3 * value) : fresh);
  }
  const bounds = point.map((value) => [value - room(), value + room()]);
  return {
    rows,
    bounds,
    sides: rows.map(() => [room(), room()]),
    cost: point,
    rhs: rows.map((row) => dot(row, point)),
  };
}

/** A fresh cut, or one that repeats an earlier one: exactly, shifted, or nearly. */
function randomCut(roll, number, size, earlier, steepness) {
  const old = earlier.length > 0 && roll.pick(earlier);
  const kind = old ? roll.pick(["fresh", "fresh", "fresh", "same", "parallel", "near", "flat"]) : "fresh";
  if (kind === "same") return old;
  if (kind === "parallel") return old.with(size, old[size] + steepness * number(-2, 2));
  if (kind === "flat") return times(size + 1, (j) => (j < size ? 0 : steepness * number(-20, 0)));
  const change = 10 ** -roll.whole(3, 14);
  if (kind === "near") return old.map((value) => value * (1 + change * roll.real(-1, 1)));
  return times(size + 1, () => steepness * number(-5, 5));
}

function assertKkt({ lines, cuts, walls, centre, weight, x }) {
  const heightOf = ({ cut }) => dot(cut, x) + cut.at(-1);
  const slope = Math.max(...cuts.map(({ cut }) => length(cut.slice(0, -1))));
  const reach = 1 + length(x) + length(centre);
  const force = slope + weight * reach;
  const near = 1e-8 * reach + (1e-11 * slope) / weight;
  const highest = Math.max(...cuts.map(heightOf));
  // A flat cut's multiplier barely moves the solution, so it is the least well determined.
  const total = sum(cuts.map(({ multiplier }) => multiplier));
  assertNear(total, 1, 1e-9 + (1e-7 * force) / (slope || weight), "the sum of the cuts' multipliers");
  for (const { multiplier } of [...cuts, ...walls]) assertAtMost(-multiplier, 0, 1e-12, "minus a multiplier");
  const slack = sum(cuts.map((each) => each.multiplier * (highest - heightOf(each))));
  assertAtMost(slack, 0, near * slope + 1e-12 * Math.abs(highest), "the slack of the cuts in use");
  for (const wall of walls) {
    assertAtMost(heightOf(wall), 0, 10 * near, "a feasibility cut");
    assertAtMost(-wall.multiplier * heightOf(wall), 0, 10 * near * force, "the slack of a feasibility cut in use");
  }
  for (const { normal, low, high, multiplier } of lines) {
    const activity = dot(normal, x);
    assertAtMost(Math.max(low - activity, activity - high), 0, 10 * near, "a bound or row");
    if (multiplier !== 0) assertNear(activity, multiplier > 0 ? low : high, 10 * near, "a bound or row in use");
  }
  const terms = (j) => [
    weight * (x[j] - centre[j]),
    ...[...cuts, ...walls].map(({ cut, multiplier }) => multiplier * cut[j]),
    ...lines.map(({ normal, multiplier }) => -multiplier * normal[j]),
  ];
  for (const j of x.keys()) assertNear(sum(terms(j)), 0, 1e-8 * (force + length(terms(j))), "the Lagrangian's slope");
}

/** One master, solved cold and then again and again as cuts arrive and give way and the centre and weight move. */
export async function checkMaster(seed, { size: largest = 6, spread = 2 } = {}) {
  const roll = dice(seed);
  const number = seed % 2 ? roll.whole : roll.real;
  const size = roll.whole(1, largest);
  const point = times(size, () => number(-5, 5));
  const region = randomRegion(roll, number, point);
  const steepness = 10 ** roll.whole(-6, 6);
  const core = new WasmInstance(await wasmModule());
  const { call } = core;
  const program = toCore(region, region.rhs);
  const inCore = call.newRegion(core.putProgram(program), core.put(program.rhs), SOLVES);
  const stage = call.newFirstStage(inCore, size + 3);
  const lines = [
    ...region.bounds.map(([low, high], j) => ({ normal: point.map((_, k) => Number(k === j)), low, high })),
    ...region.sides.map(([below, above], i) => ({
      normal: region.rows[i],
      low: region.rhs[i] - below,
      high: region.rhs[i] + above,
    })),
  ];
  const read = (cuts) => {
    const data = [...core.readCuts(cuts, size)];
    const multipliers = [...core.read(call.cutsMultipliers(cuts), call.cutsCount(cuts))];
    return multipliers.map((multiplier, c) => ({ multiplier, cut: data.slice(c * (size + 1), (c + 1) * (size + 1)) }));
  };
  const [xAt, multipliersAt] = [core.reserve(size), core.reserve(lines.length)];
  const given = [];
  let x = point;
  for (let solve = 0; solve < SOLVES; solve++) {
    for (let k = roll.whole(1, size); k > 0; k--) {
      given.push(randomCut(roll, number, size, given, steepness));
      core.addCuts(call.stageCuts(stage), Float64Array.from(given.at(-1)), size);
    }
    if (roll.chance(0.3)) {
      const normal = point.map(() => number(-3, 3));
      core.addCuts(call.regionCuts(inCore), Float64Array.of(...normal, -dot(normal, point) - roll.whole(0, 2)), size);
    }
    const centre = roll.chance(0.6) ? x : point.map((value) => value + number(-5, 5));
    const weight = steepness * 10 ** roll.real(-spread, spread);
    const status = call.stageProximal(stage, core.put(Float64Array.from(centre)), weight, xAt, multipliersAt);
    assert.equal(verdictOf(status), "optimal");
    x = [...core.read(xAt, size)];
    const multipliers = core.read(multipliersAt, lines.length);
    const [cuts, walls] = [call.stageCuts(stage), call.regionCuts(inCore)].map(read);
    assertKkt({
      lines: lines.map((line, i) => ({ ...line, multiplier: multipliers[i] })),
      cuts,
      walls,
      centre,
      weight,
      x,
    });
  }
  return "optimal";
}
