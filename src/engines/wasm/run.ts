// One replication's work in the core: SD, the solving of a sample, or the one after the other on the same vertices.
// Values are those of the minimisation, its constant included.
import { concatenated } from "../../model/algebra.js";
import type { Outcomes } from "../../model/model.js";
import { type Address, verdictOf, type WasmVerdict } from "./exports.generated.js";
import { numericalFailure } from "./instance.js";
import type { WasmProblem } from "./problem.js";

interface RunState {
  readonly decision: Float64Array;
  /** The objective of the decision on the sample, as far as it is known. */
  readonly estimate: number;
  /** A proximal weight, in the core's units. */
  readonly weight: number;
}

/** More would make each step of the level method slower than they are worth. */
const MOST_VERTICES = 2 ** 19;
const USUAL_VERTICES = 2 ** 17;

const FARTHEST_START = 100;

const sizeOf = (x: Float64Array): number => x.reduce((most, value) => Math.max(most, Math.abs(value)), 1);

/** A stride of about 0.618 of the count and prime to it, which spreads every prefix over the whole list. */
function spreadingStride(count: number): number {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  let stride = Math.max(1, Math.round(0.618 * count));
  while (divisor(stride, count) !== 1) stride++;
  return stride;
}

export class WasmRun {
  private readonly recourse: Address;
  private region: Address;
  private readonly x: Address;
  /** In the core's units. */
  private readonly start: Float64Array;
  private observations: Address = 0;
  private given = 0;
  private decomposition: Address = 0;
  private solver: Address = 0;

  constructor(
    private readonly problem: WasmProblem,
    start: Float64Array,
    feasibilityCuts: Float64Array,
    vertices = USUAL_VERTICES,
  ) {
    this.recourse = problem.wasm.call.newRecourse(problem.address, Math.min(vertices, MOST_VERTICES));
    this.region = problem.newRegion(feasibilityCuts);
    this.x = problem.putDecision(start);
    this.start = problem.wasm.read(this.x, problem.size);
  }

  get counts(): ReturnType<WasmProblem["readRecourse"]> {
    return this.problem.readRecourse(this.recourse);
  }

  /** SD stops at `mostSamples`, or sooner if the vertex store could not hold two vertices for each outcome. */
  beginDecomposition(tolerance: number, window: number, mostSamples: number, seed: number): void {
    const { call } = this.problem.wasm;
    const capacity = Math.min(mostSamples, this.counts.capacity / 2);
    this.observations = call.newObservations(this.problem.stages.means.length, capacity);
    this.decomposition = call.newDecomposition(
      this.recourse,
      this.region,
      this.observations,
      this.x,
      tolerance,
      window,
      seed,
    );
  }

  addOutcomes(outcomes: Outcomes): void {
    this.problem.putOutcomes(this.observations, this.given, outcomes);
    this.given += outcomes.count;
  }

  stepDecomposition(): WasmVerdict {
    return verdictOf(this.problem.wasm.call.decompositionStep(this.decomposition));
  }

  readDecomposition(): RunState & { samples: number } {
    const { wasm, stages } = this.problem;
    wasm.call.decompositionRead(this.decomposition, wasm.figures, this.x);
    const [samples, estimate, weight] = wasm.readFigures();
    return { samples, estimate: estimate + stages.constant, weight, decision: this.problem.readDecision(this.x) };
  }

  /** Before another sample: keeps the vertices and their bases, and forgets the cuts. */
  startAgain(start: Float64Array, feasibilityCuts: Float64Array): void {
    const { wasm, size } = this.problem;
    this.region = this.problem.newRegion(feasibilityCuts);
    const values = wasm.read(this.problem.putDecision(start), size);
    wasm.doubles(this.x, size).set(values);
  }

  /** Begins to solve `outcomes`, or without them SD's own sample. After SD it starts from the incumbent. */
  beginSample(outcomes: Outcomes | null, optimality: number, wantsCorner: boolean): void {
    const { wasm, stages } = this.problem;
    if (outcomes) {
      this.observations = wasm.call.newObservations(stages.means.length, outcomes.count);
      this.problem.putOutcomes(this.observations, 0, outcomes, spreadingStride(outcomes.count));
    }
    let usesTable = false;
    if (this.decomposition) {
      // On an unbounded sample SD runs far out, where round-off would keep the solver from reaching that verdict.
      usesTable = this.readDecomposition().samples === this.given && !outcomes;
      const incumbent = wasm.doubles(this.x, this.problem.size);
      if (sizeOf(incumbent) > FARTHEST_START * sizeOf(this.start)) incumbent.set(this.start);
    }
    const { recourse, region, observations, x } = this;
    this.solver = wasm.call.newSampleSolver(
      recourse,
      region,
      observations,
      x,
      optimality,
      stages.constant,
      wantsCorner,
    );
    if (usesTable) wasm.call.sampleSolverAdoptTable(this.solver, this.decomposition);
  }

  stepSample(): WasmVerdict {
    return verdictOf(this.problem.wasm.call.sampleSolverStep(this.solver));
  }

  /** With `unfinished`, first proves whatever bound the cuts give. Until there is one, a value is infinite. */
  readSample(unfinished: boolean): RunState & { bound: number; startValue: number } {
    const { wasm, stages } = this.problem;
    if (unfinished) wasm.call.sampleSolverProve(this.solver);
    wasm.call.sampleSolverRead(this.solver, wasm.figures, this.x);
    const [upper, proven, weight, start] = wasm.readFigures();
    const bound = Math.min(proven, upper) + stages.constant;
    return {
      estimate: upper + stages.constant,
      bound,
      weight,
      startValue: start + stages.constant,
      decision: this.problem.readDecision(this.x),
    };
  }

  /**
   * For a master outside the core, once the sample has been solved. The cut leaves out the objective's constant, and
   * `value` includes it. Without `exact` no LP is solved, so the value may be too low and infeasibility is not seen.
   */
  cutAt(x: Float64Array, exact: boolean): { feasible: boolean; value: number; cut: Float64Array } {
    const { wasm, size, stages } = this.problem;
    const target = wasm.reserve(size + 2);
    const status = verdictOf(wasm.call.sampleSolverCutAt(this.solver, this.problem.putDecision(x), exact, target));
    if (status !== "optimal" && status !== "infeasible") throw numericalFailure();
    const feasible = status === "optimal";
    const value = feasible ? wasm.read(target, size + 2)[size + 1] + stages.constant : Infinity;
    return { feasible, value, cut: this.problem.cutsInOwnUnits(wasm.read(target, size + 1)) };
  }

  /** Those of the sample's solver once it has begun, and SD's before. */
  optimalityCuts(): Float64Array {
    const { call } = this.problem.wasm;
    return this.problem.readCuts(
      this.solver ? call.sampleSolverCuts(this.solver) : call.decompositionCuts(this.decomposition),
    );
  }

  feasibilityCuts(): Float64Array {
    return this.problem.readCuts(this.problem.wasm.call.regionCuts(this.region));
  }
}

/** The minimiser of the mean of the cut `models` plus a proximal term about `centre`; `null` if the region is empty. */
export function wasmCompromise(
  problem: WasmProblem,
  models: readonly Float64Array[],
  feasibilityCuts: Float64Array,
  centre: Float64Array,
  weight: number,
): Float64Array | null {
  const { wasm, size } = problem;
  const starts = new Int32Array(models.length + 1);
  for (const [m, cuts] of models.entries()) starts[m + 1] = starts[m] + cuts.length / (size + 1);
  const x = problem.putDecision(centre);
  const cuts = wasm.put(problem.cutsInUnits(concatenated(models)));
  const status = wasm.call.compromise(
    problem.newRegion(feasibilityCuts),
    cuts,
    wasm.put(starts),
    models.length,
    weight,
    x,
  );
  return verdictOf(status) === "optimal" ? problem.readDecision(x) : null;
}
