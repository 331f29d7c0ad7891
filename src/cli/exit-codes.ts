import type { Status } from "../job/result.js";

export const EXIT_CODES: Record<Status | "input" | "bug", number> = {
  optimal: 0,
  converged: 0,
  bug: 1,
  input: 2,
  infeasible: 3,
  unbounded: 3,
  limit: 4,
  interrupted: 130,
};
