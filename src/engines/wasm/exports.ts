// The functions of assembly/index.ts. Every object and array is an address in the instance's memory.

export type Address = number;

/** The numbers of assembly/status.ts. */
export const WasmStatus = {
  optimal: 0,
  infeasible: 1,
  unbounded: 2,
  failed: 3,
  running: 4,
  needsOutcomes: 5,
  stalled: 6,
} as const;

export type WasmVerdict = keyof typeof WasmStatus;

const VERDICTS = Object.keys(WasmStatus) as WasmVerdict[];
export const verdictOf = (status: number): WasmVerdict => VERDICTS[status];

export interface WasmExports {
  readonly memory: WebAssembly.Memory;
  allocate(bytes: number): Address;
  newSparse(lines: number, starts: Address, indices: Address, values: Address): Address;
  newProgram(
    rows: number,
    matrix: Address,
    cost: Address,
    lower: Address,
    upper: Address,
    below: Address,
    above: Address,
  ): Address;

  newSimplex(program: Address, typicalRhs: Address): Address;
  simplexSolve(simplex: Address, rhs: Address): number;
  simplexRead(simplex: Address, figures: Address, values: Address, duals: Address, factors: Address): void;
  simplexLimitSteps(simplex: Address, steps: number): void;

  newProblem(
    first: Address,
    firstRhs: Address,
    second: Address,
    meanRhs: Address,
    typicalRhs: Address,
    technology: Address,
    randomRows: number,
    rowOfRandomRow: Address,
    entries: number,
    randomRowOfEntry: Address,
    columnOfEntry: Address,
    costs: Address,
  ): Address;
  newRandomCosts(second: Address, count: number, columns: Address, means: Address): Address;
  problemSetCurvature(problem: Address, first: Address, cross: Address, second: Address): void;
  problemSetSupport(problem: Address, support: Address, groups: number, groupStarts: Address): void;

  newRegion(program: Address, rhs: Address, feasibilityCuts: number): Address;
  regionCuts(region: Address): Address;
  cutsAdd(cuts: Address, cut: Address): void;
  cutsCount(cuts: Address): number;
  cutsData(cuts: Address): Address;
  cutsMultipliers(cuts: Address): Address;
  newFirstStage(region: Address, mostCuts: number): Address;
  stageCuts(stage: Address): Address;
  stageProximal(stage: Address, centre: Address, weight: number, x: Address, multipliers: Address): number;
  compromise(
    region: Address,
    cuts: Address,
    starts: Address,
    models: number,
    weight: number,
    decision: Address,
  ): number;

  newObservations(entries: number, capacity: number): Address;
  observationsData(observations: Address): Address;
  observationsWeights(observations: Address): Address;
  observationsSetCount(observations: Address, count: number): void;
  newRecourse(problem: Address, vertices: number): Address;
  recourseRead(recourse: Address, figures: Address): void;

  newDecomposition(
    recourse: Address,
    region: Address,
    observations: Address,
    start: Address,
    tolerance: number,
    window: number,
    seed: number,
  ): Address;
  decompositionStep(decomposition: Address): number;
  decompositionRead(decomposition: Address, figures: Address, x: Address): void;
  decompositionCuts(decomposition: Address): Address;

  newSampleSolver(
    recourse: Address,
    region: Address,
    observations: Address,
    start: Address,
    optimality: number,
    constant: number,
    wantsCorner: boolean,
  ): Address;
  sampleSolverStep(solver: Address): number;
  sampleSolverProve(solver: Address): void;
  sampleSolverRead(solver: Address, figures: Address, x: Address): void;
  sampleSolverCutAt(solver: Address, x: Address, exact: boolean, cut: Address): number;
  sampleSolverCuts(solver: Address): Address;

  newPricer(problem: Address, x: Address, capacity: number): Address;
  pricerPrice(pricer: Address, learn: boolean): number;
  pricerEstimate(pricer: Address): void;
  pricerParts(pricer: Address, addresses: Address): void;

  argmaxRows(base: Address, table: Address, rows: number, columns: number, best: Address): void;
}
