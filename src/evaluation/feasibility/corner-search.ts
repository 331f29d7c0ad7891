// The search for outcomes in which a decision has no recourse. A failing corner gives Farkas rays, and each ray gives
// the corner that is worst for it, which is tried next. A hopeless corner is first drawn back to the edge of the
// servable outcomes.
import type { Model } from "../../model/model.js";
import { NEGLIGIBLE_SHARE } from "../../model/tolerances.js";
import { failureShare } from "./failure-share.js";
import { type Refutation, refutation, refutationsOf } from "./farkas.js";
import type { FeasibilityTest } from "./servable.js";
import type { Point, Support } from "./support.js";

/** One reason for which outcomes fail. */
export interface Failure {
  /** The rows in conflict; those with random data, if there are any. */
  readonly rows: string[];
  /** How a rise in each random entry deepens the conflict. */
  readonly effect: Float64Array;
  /** `hopeless`: whatever is decided. `tail`: ever more as an unbounded law goes on. `guard`: in a worst outcome. */
  readonly kind: "hopeless" | "tail" | "guard";
  /** Of all outcomes. The search measures it for the hopeless only. */
  readonly share: number;
}

/** The most failing corners that one search examines, and the most conflicts that one corner is drawn back from. */
const MOST_CORNERS = 64;
const MOST_RETREATS = 8;

/** Where a column is free to move, only the sign of its coefficient's effect is known. */
export function effectOf({ random, columns }: Model, decision: Float64Array, ray: Float64Array): Float64Array {
  return Float64Array.from(random, ({ kind, row, column }) => {
    if (kind !== "matrix") return kind === "rhs" ? ray[row] : 0;
    return -ray[row] * (decision[column] ?? (columns[column].upper <= 0 ? -1 : 1));
  });
}

export class CornerSearch {
  /** Servable outcomes in which the decision fails, and which a better one must suit. */
  readonly guards: Float64Array[] = [];
  /** The cuts from those, each its slopes and then its constant. */
  readonly cuts: Float64Array[] = [];
  hasFailed = false;
  private readonly found = new Map<string, Failure>();
  private readonly seen = new Set<string>();
  /** Unbounded drivers that are hopeless only so far out that the edge there is not worth guarding. */
  private readonly remote = new Set<number>();
  private examined = 0;

  /** Without `servable`, every failing outcome is a guard. */
  constructor(
    private readonly support: Support,
    private readonly suited: FeasibilityTest,
    private readonly servable: FeasibilityTest | null,
  ) {}

  get failures(): Failure[] {
    return [...this.found.values()];
  }

  get isSpent(): boolean {
    return this.examined >= MOST_CORNERS;
  }

  async visit(corner: Point): Promise<void> {
    if (this.isSpent || !this.isNew(corner) || this.suited.passes(this.support.outcome(corner))) return;
    this.hasFailed = true;
    this.examined++;
    const point = await this.servableNear(corner);
    if (!point || (point !== corner && this.suited.passes(this.support.outcome(point)))) return;
    const parts = (await refutationsOf(this.suited.program(this.support.outcome(point)))) ?? [];
    const effects = parts.map(({ ray }) => effectOf(this.suited.model, this.suited.decision, ray));
    const worse = effects.reduce((from, effect) => this.support.worst(effect, from), point);
    const before = this.guards.length;
    await this.visit(worse);
    if (this.guards.length === before) this.keep(point, parts, effects);
    // A far tail may hide a conflict among the bounded laws.
    if (this.guards.length === before) await this.visit(this.withoutTails(point));
  }

  private isInTail(point: Point, f: number): boolean {
    return this.servable !== null && (this.remote.has(f) || this.support.factors[f].open.includes(point[f]));
  }

  private withoutTails(point: Point): Point {
    return point.map((level, f) => (this.isInTail(point, f) ? this.support.factors[f].centre : level));
  }

  private isNew(corner: Point): boolean {
    return this.seen.size < this.seen.add(corner.join()).size;
  }

  /** Whether the conflict was new. */
  private note(kind: Failure["kind"], test: FeasibilityTest, ray: Float64Array, effect: Float64Array): boolean {
    const { support } = this;
    const key = `${kind} ${support.direction(effect)}`;
    if (this.found.has(key)) return false;
    const random = test.model.random.filter((_, e) => effect[e] !== 0).map(({ row }) => row);
    const rows = random.length > 0 ? random : [...ray.keys()].filter((i) => ray[i] !== 0);
    const share = kind === "hopeless" ? failureShare(support, test, effect) : Number.NaN;
    this.found.set(key, { kind, effect, share, rows: [...new Set(rows.map((i) => test.model.rows[i].name))] });
    if (share < NEGLIGIBLE_SHARE)
      for (const f of support.touched(effect)) if (support.factors[f].open.length > 0) this.remote.add(f);
    return true;
  }

  /** Only whole numbers stand in the way where there are no `parts`. */
  private keep(point: Point, parts: Refutation[], effects: Float64Array[]): void {
    const { support, suited } = this;
    const outcome = support.outcome(this.withoutTails(point));
    const isGuard = !suited.passes(outcome) && (this.servable?.passes(outcome) ?? true);
    const program = suited.program(outcome);
    let isNew = parts.length === 0;
    for (const [k, { ray }] of parts.entries()) {
      const { holds, slopes, excess } = refutation(program, ray);
      const isTail = support.touched(effects[k]).some((f) => this.isInTail(point, f)) || !isGuard;
      const isFirst = this.note(isTail ? "tail" : "guard", suited, ray, effects[k]);
      if (!isGuard || !holds || !isFirst) continue;
      const constant = suited.decision.reduce((sum, value, j) => sum + slopes[j] * value, excess);
      this.cuts.push(Float64Array.of(...suited.decision.map((_, j) => -slopes[j]), constant));
      isNew = true;
    }
    if (isGuard && isNew) this.guards.push(outcome);
  }

  /** The corner itself if it is servable, and `null` if no way back is found. */
  private async servableNear(corner: Point): Promise<Point | null> {
    const { support, servable } = this;
    let point = corner;
    for (let retreats = 0; servable && !servable.passes(support.outcome(point)); retreats++) {
      const parts = await refutationsOf(servable.program(support.outcome(point)));
      if (!parts?.length || retreats === MOST_RETREATS) return null;
      for (const { ray } of parts) {
        const effect = effectOf(servable.model, servable.decision, ray);
        this.note("hopeless", servable, ray, effect);
        point = this.drawnBack(point, servable, ray, effect);
      }
    }
    return point;
  }

  /** Moves the drivers in a conflict towards their means until it ends, and failing that, the discrete sources too. */
  private drawnBack(point: Point, test: FeasibilityTest, ray: Float64Array, effect: Float64Array): Point {
    const { support } = this;
    const touched = new Set(support.touched(effect));
    const excessAt = (at: Point) => refutation(test.program(support.outcome(at)), ray).excess;
    const inner = point.map((level, f) =>
      touched.has(f) && support.factors[f].law ? support.factors[f].centre : level,
    );
    const [far, near] = [excessAt(point), excessAt(inner)];
    if (far <= 0) return point;
    if (near > 0) {
      const opposite = effect.map((value) => -value);
      return support.worst(opposite, inner).map((level, f) => (support.factors[f].law ? inner[f] : level));
    }
    // Near a yield of 0, say, the servable outcomes ask for a decision without limit.
    if (test.model.random.some(({ kind }, e) => kind === "matrix" && effect[e] !== 0)) return inner;
    return inner.map((level, f) => level + ((point[f] - level) * near) / (near - far));
  }
}
