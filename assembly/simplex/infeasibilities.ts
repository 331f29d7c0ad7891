// Which basic variable is furthest outside its bounds for its weight, at a cost that follows the slots that changed.
//
// Each group of slots, and each group of groups, has a score that none of its members exceeds. It is raised at once,
// and lowered only when a search finds it too high.
import { F64s, roundUp, vec } from "../linalg/memory";
import { Basis } from "./basis";

const SHIFT = 4;
const GROUP = 1 << SHIFT;

/** These are methods so that they can be inlined. */
@final
class Scores {
  @inline
  static largestOfGroup(scores: F64s): f64 {
    const first = f64x2.pmax(
      f64x2.pmax(scores.lanes(0), scores.lanes(2)),
      f64x2.pmax(scores.lanes(4), scores.lanes(6)),
    );
    const last = f64x2.pmax(
      f64x2.pmax(scores.lanes(8), scores.lanes(10)),
      f64x2.pmax(scores.lanes(12), scores.lanes(14)),
    );
    const both = f64x2.pmax(first, last);
    return f64x2.extract_lane(f64x2.pmax(both, v128.shuffle<f64>(both, both, 1, 0)), 0);
  }

  /** The first place of a score in a group that has it. */
  @inline
  static placeOf(scores: F64s, score: f64): i32 {
    const wanted = f64x2.splat(score);
    let found = 0;
    for (let k = 0; k < GROUP; k += 2) found |= i64x2.bitmask(f64x2.eq(scores.lanes(k), wanted)) << k;
    return ctz(found);
  }

  @inline
  static raise(scores: F64s, at: i32, score: v128): void {
    v128.store64_lane(scores.address(at), f64x2.pmax(v128.load64_zero(scores.address(at)), score), 0);
  }
}

@final
export class Infeasibilities {
  /** By slot, by group, and by group of groups. */
  private scores: F64s;
  private middle: F64s;
  private top: F64s;
  private tolerance: f64 = 0;

  constructor(private basis: Basis) {
    const groups = roundUp(basis.lu.mostSlots + 1, GROUP) >> SHIFT;
    const tops = roundUp(groups, GROUP) >> SHIFT;
    this.scores = vec<f64>(groups << SHIFT);
    this.middle = vec<f64>(tops << SHIFT);
    this.top = vec<f64>(roundUp(tops, GROUP));
  }

  /** Scores every slot. One that is no further than `allowed` outside its bounds scores 0. */
  survey(allowed: f64): void {
    const basis = this.basis;
    const value = basis.value;
    const floor = basis.floor;
    const ceiling = basis.ceiling;
    const weight = basis.weight;
    const scores = this.scores;
    const slots = basis.lu.slots;
    const tolerance = f64x2.splat(allowed);
    this.tolerance = allowed;
    for (let slot = 0; slot < slots; slot += 2) {
      const x = value.lanes(slot);
      const excess = f64x2.pmax(f64x2.sub(floor.lanes(slot), x), f64x2.sub(x, ceiling.lanes(slot)));
      const score = f64x2.div(f64x2.mul(excess, excess), weight.lanes(slot));
      scores.setLanes(slot, v128.and(f64x2.pmax(f64x2.splat(0), score), f64x2.gt(excess, tolerance)));
    }
    const groups = roundUp(basis.lu.mostSlots + 1, GROUP) >> SHIFT;
    scores.from(slots).clear((groups << SHIFT) - slots);
    for (let k = 0; k < groups; k++) this.middle[k] = Scores.largestOfGroup(scores.from(k << SHIFT));
    for (let k = 0; k << SHIFT < groups; k++) this.top[k] = Scores.largestOfGroup(this.middle.from(k << SHIFT));
  }

  /** After a slot's value, bounds or weight changed. */
  @inline
  rescore(slot: i32): void {
    const basis = this.basis;
    const x = v128.load64_zero(basis.value.address(slot));
    const short = f64x2.sub(v128.load64_zero(basis.floor.address(slot)), x);
    const excess = f64x2.pmax(short, f64x2.sub(x, v128.load64_zero(basis.ceiling.address(slot))));
    const ratio = f64x2.div(f64x2.mul(excess, excess), v128.load64_splat(basis.weight.address(slot)));
    const score = v128.and(f64x2.pmax(f64x2.splat(0), ratio), f64x2.gt(excess, f64x2.splat(this.tolerance)));
    v128.store64_lane(this.scores.address(slot), score, 0);
    Scores.raise(this.middle, slot >> SHIFT, score);
    Scores.raise(this.top, slot >> (2 * SHIFT), score);
  }

  /** The slot with the highest score, or −1 if all are 0. */
  worst(): i32 {
    const top = this.top;
    const last = this.basis.lu.slots >> (2 * SHIFT);
    while (true) {
      let highest: f64 = 0;
      let from = -1;
      for (let k = 0; k <= last; k += GROUP) {
        const score = Scores.largestOfGroup(top.from(k));
        if (score <= highest) continue;
        highest = score;
        from = k;
      }
      if (from < 0) return -1;
      const outer = from + Scores.placeOf(top.from(from), highest);
      const groups = this.middle.from(outer << SHIFT);
      while (Scores.largestOfGroup(groups) === highest) {
        const group = (outer << SHIFT) + Scores.placeOf(groups, highest);
        const scores = this.scores.from(group << SHIFT);
        this.middle[group] = Scores.largestOfGroup(scores);
        if (this.middle[group] === highest) return (group << SHIFT) + Scores.placeOf(scores, highest);
      }
      top[outer] = Scores.largestOfGroup(groups);
    }
  }
}
