/** How a solve or a step ended. scripts/boundary.js reads the numbers, so each is written out. */
export enum Status {
  Optimal = 0,
  Infeasible = 1,
  Unbounded = 2,
  /** Numerical trouble: no verdict. */
  Failed = 3,
  Running = 4,
  /** SD has used every outcome that it was given. */
  NeedsOutcomes = 5,
  /** A cap was reached, or round-off prevents further progress. What was found so far holds. */
  Stalled = 6,
}
