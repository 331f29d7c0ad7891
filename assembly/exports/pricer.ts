// The pricing of one decision.
import { F64s, I32s } from "../linalg/memory";
import { Pricer } from "../recourse/pricer";
import { Problem } from "../recourse/problem";
import { Status } from "../status";

export function newPricer(problem: Problem, x: F64s, capacity: i32): Pricer {
  return new Pricer(problem, x, capacity);
}

export function pricerPrice(pricer: Pricer, learn: bool): Status {
  return pricer.price(learn);
}

export function pricerEstimate(pricer: Pricer): void {
  pricer.estimate();
}

/** Writes the addresses of the observations, the recourse, the values, the minorants and the feasibility cuts. */
export function pricerParts(pricer: Pricer, addresses: I32s): void {
  addresses[0] = changetype<i32>(pricer.observations);
  addresses[1] = changetype<i32>(pricer.recourse);
  addresses[2] = changetype<i32>(pricer.values);
  addresses[3] = changetype<i32>(pricer.minorants);
  addresses[4] = changetype<i32>(pricer.cuts);
}
