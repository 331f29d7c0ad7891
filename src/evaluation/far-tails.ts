// Looks for tails in which a decision's objective grows steeply, and which an evaluation draws too seldom to measure.
//
// The search is in the space of normal scores, where the origin is the median outcome and a tail is about a half-space.
// It follows rays from the origin: along each continuous dimension, along both diagonals, and along the objective's
// gradient at far points, as first-order reliability methods do. What the objective gains on a ray beyond its trend
// nearer in, times the normal density, is the tail's mass. Coarse discrete laws are smoothed, or they would all step
// at once. The outcomes of the search have no part in any estimate.
import { dot, norm, total } from "../model/algebra.js";
import { StodecError } from "../model/errors.js";
import type { Model, Outcomes, Source } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { SAME_VALUE } from "../model/tolerances.js";
import { normalQuantile } from "../sampling/normal.js";
import { isCoarse, outcomesAtScores } from "../sampling/sampler.js";
import { Stream } from "../sampling/stream.js";
import { normalScores, type Tilt } from "../sampling/tilt.js";

/** The evaluation that the tails are measured against. */
export interface FirstLook {
  readonly seed: number;
  readonly samples: number;
  readonly standardError: number;
  /** The objective's standard deviation within a typical block. */
  readonly deviation: number;
}

/** A ray's tail begins where the evaluation has this many outcomes beyond; it is followed in steps, up to a score. */
const OUTCOMES_BEYOND = 30;
const STEP = 0.5;
const FARTHEST = 8;
/** The most outcomes that one ray takes. */
const RAY_POINTS = 19;
/** The random far points, and their scores' standard deviation. */
const SCOUTS = 48;
const SCOUT_SPREAD = 3;
/** Gradients are followed from this many points at most, or until this many have led to no tail that matters. */
const MOST_STARTS = 12;
const MOST_MISSES = 2;
const MOST_TURNS = 3;
/** With more dimensions than this, only the diagonals are followed. */
const MOST_DIMENSIONS = 1000;
/** A shorter evaluation is too rough to judge tails by, and has too few outcomes to spare for them. */
const FEWEST_OUTCOMES = 32;
/** From this `recourseWork` on, the search prices no more outcomes than the evaluation did. */
const DEAR_OUTCOME = 5e5;
/** A tail is steep when its typical excess is this many of the objective's standard deviations. */
const STEEP = 10;
/** Tails matter once the error that they bring is this share of the standard error. */
const MATTERS = { steep: 0.3, mild: 0.8 };
/** A tail is left out below this share of the mass of all, or beyond this many. */
const LEAST_MASS = 1e-4;
const MOST_CENTRES = 128;
/** Rays at a cosine above this lead to the same tail. */
const SAME_WAY = 0.95;
/** A ray hardly moves along a dimension with a smaller part in it than this. */
const SLIGHT = 0.01;

interface FarTail {
  readonly direction: Float64Array;
  /** Where on the ray the mass is centred. */
  readonly distance: number;
  /** The mean of the excess over all outcomes, and that of its square. */
  readonly mass: number;
  readonly squares: number;
}

export const isDear = (model: Model): boolean => profileOf(model).recourseWork >= DEAR_OUTCOME;

const along = (direction: Float64Array, distance: number): Float64Array => direction.map((part) => part * distance);
const byMass = (a: FarTail, b: FarTail): number => b.mass - a.mass;

/** The error that tails bring to a mean of `samples` outcomes: their noise if they are drawn, and their mass if not. */
function errorFrom(tails: readonly FarTail[], samples: number): number {
  const hits = ({ mass, squares }: FarTail) => (samples * mass * mass) / squares;
  const unseen = tails.filter((tail) => hits(tail) < 1);
  const noise = total(tails.filter((tail) => hits(tail) >= 1).map(({ squares }) => squares / samples));
  return Math.sqrt(noise + total(unseen.map(({ mass }) => mass)) ** 2 / Math.max(total(unseen.map(hits)), 1));
}

class TailSearch {
  private tails: FarTail[] = [];
  private median = 0;
  private readonly isDiscrete: boolean[];
  /** Where a small move may change nothing. */
  private readonly isStepped: boolean[];
  /** The score at which a tail begins. */
  private readonly edge: number;
  /** The outcomes that may still be priced. */
  private left: number;

  constructor(
    private readonly model: Model,
    private readonly look: FirstLook,
    private readonly price: (outcomes: Outcomes) => Promise<Float64Array>,
  ) {
    const owners = model.sources.flatMap((source): Source[] =>
      source.kind === "discrete" ? [source] : source.drivers.map(() => source),
    );
    this.isDiscrete = owners.map(({ kind }) => kind === "discrete");
    this.isStepped = owners.map((source) => source.kind === "discrete" && !isCoarse(source));
    this.edge = Math.max(-normalQuantile(Math.min(OUTCOMES_BEYOND / look.samples, 0.5)), 1);
    this.left = isDear(model) ? look.samples : Infinity;
  }

  /** Each point's term in the evaluation, from the median outcome's. NaN where it has no finite price. */
  private async termsAt(points: readonly Float64Array[]): Promise<number[]> {
    if (points.length === 0 || points.length > this.left) return points.map(() => Number.NaN);
    this.left -= points.length;
    const outcomes = outcomesAtScores(this.model, points, true);
    const values = await this.price(outcomes).catch((error) => {
      if (error instanceof StodecError) return null;
      throw error;
    });
    if (values && !values.includes(-Infinity))
      return Array.from(values, (value, s) => (value - this.median) * (outcomes.weights?.[s] ?? 1));
    // One outcome that is unbounded, or too far out to be solved, spoils those that were priced with it.
    if (points.length === 1) return [Number.NaN];
    const half = points.length >> 1;
    return [...(await this.termsAt(points.slice(0, half))), ...(await this.termsAt(points.slice(half)))];
  }

  /** For each ray and each of `distances`, how much more the objective has moved than its trend up to the edge. */
  private async excesses(directions: readonly Float64Array[], distances: readonly number[]): Promise<number[][]> {
    const { edge } = this;
    const stops = [edge - 1, edge, ...distances];
    const terms = await this.termsAt(directions.flatMap((direction) => stops.map((stop) => along(direction, stop))));
    return directions.map((_, k) => {
      const [inner, outer, ...beyond] = terms.slice(k * stops.length, (k + 1) * stops.length);
      return beyond.map((term, at) => {
        const excess = Math.abs(term - outer) - Math.abs(outer - inner) * (distances[at] - edge);
        return excess <= SAME_VALUE * (Math.abs(this.median) + Math.abs(term)) ? 0 : excess;
      });
    });
  }

  private async tailsAlong(directions: readonly Float64Array[]): Promise<FarTail[]> {
    const length = Math.floor((FARTHEST - this.edge) / STEP);
    const distances = Array.from({ length }, (_, k) => this.edge + (k + 1) * STEP);
    const chances = distances.map((t) => (STEP * Math.exp((-t * t) / 2)) / Math.sqrt(2 * Math.PI));
    return (await this.excesses(directions, distances)).flatMap((excesses, k) => {
      const masses = excesses.map((excess, at) => excess * chances[at] || 0);
      const mass = total(masses);
      const distance = total(masses.map((part, at) => part * distances[at])) / mass;
      const squares = total(masses.map((part, at) => part * excesses[at] || 0));
      return mass > 0 ? [{ direction: directions[k], distance, mass, squares }] : [];
    });
  }

  /** The way in which the objective moves from the median's fastest. A stepped dimension is tried on its other side. */
  private async steepestAt(point: Float64Array): Promise<Float64Array[]> {
    const moves = point.map((z, d) => (z < 0 ? -1 : 1) * (this.isStepped[d] ? -Math.abs(z) - 1.5 : 0.1));
    const moved = Array.from(moves, (move, d) => point.map((z, other) => (other === d ? z + move : z)));
    const [here, ...near] = await this.termsAt([point, ...moved]);
    // A discrete law has mostly run out of values by a score of 2.
    const spans = moves.map((move) => Math.sign(move) * Math.min(Math.abs(move), 3.5));
    const gradient = spans.map((span, d) => (Math.sign(here) * (near[d] - here)) / span || 0);
    const size = norm(gradient);
    return size > 0 && size < Infinity ? [along(gradient, 1 / size)] : [];
  }

  /** Turns the ray to the gradient at its tail for as long as that finds more mass. */
  private async climbFrom(point: Float64Array): Promise<FarTail | undefined> {
    let best: FarTail | undefined;
    for (let turn = 0; turn < MOST_TURNS; turn++) {
      const from = best ? along(best.direction, best.distance) : point;
      const [tail] = await this.tailsAlong(await this.steepestAt(from));
      if (!tail || tail.mass <= (best?.mass ?? 0)) break;
      const isSettled = best && dot(best.direction, tail.direction) > SAME_WAY;
      best = tail;
      if (isSettled) break;
    }
    return best;
  }

  private keep(tail: FarTail): void {
    const isSame = ({ direction }: FarTail) => dot(direction, tail.direction) > SAME_WAY;
    if (this.tails.some((other) => isSame(other) && other.mass >= tail.mass)) return;
    this.tails = [...this.tails.filter((other) => !isSame(other)), tail].sort(byMass);
  }

  /** Along discrete dimensions every ray meets steps, which pass for mild tails. So there only steep ones count. */
  private matter(tails: readonly FarTail[]): boolean {
    const { samples, standardError, deviation } = this.look;
    const error = Math.max(standardError, SAME_VALUE * Math.abs(this.median));
    const steep = tails.filter(({ mass, squares }) => squares / mass > STEEP * deviation);
    const smooth = tails.filter(({ direction }) =>
      direction.every((part, d) => !this.isDiscrete[d] || Math.abs(part) < SLIGHT),
    );
    return errorFrom(steep, samples) > MATTERS.steep * error || errorFrom(smooth, samples) > MATTERS.mild * error;
  }

  /** Only a ray with an excess at its far end is priced all along. */
  private async followRays(directions: readonly Float64Array[]): Promise<void> {
    if (this.left < RAY_POINTS * directions.length) return;
    const ends = await this.excesses(directions, [FARTHEST]);
    for (const tail of await this.tailsAlong(directions.filter((_, k) => ends[k][0] !== 0))) this.keep(tail);
  }

  /** From the heaviest tail so far, and then from the most extreme far points that lie in no known tail. */
  private async followGradients(diagonals: readonly Float64Array[]): Promise<void> {
    const dimensions = this.isDiscrete.length;
    if (this.left < SCOUTS + dimensions + 2 * RAY_POINTS) return;
    const scouts = normalScores(new Stream(this.look.seed, "far tails", 0), SCOUTS, dimensions, true)
      .map((point) => along(point, SCOUT_SPREAD))
      .concat(diagonals.map((diagonal) => along(diagonal, FARTHEST)));
    const terms = (await this.termsAt(scouts)).map(Math.abs);
    const order = [...scouts.keys()].filter((s) => terms[s] > 0).sort((a, b) => terms[b] - terms[a]);
    const heaviest = this.tails.slice(0, 1).map(({ direction, distance }) => along(direction, distance));
    let starts = 0;
    let misses = 0;
    for (const point of [...heaviest, ...order.map((s) => scouts[s])]) {
      const isKnown = this.tails.some(({ direction, distance }) => dot(direction, point) > distance - STEP);
      if (isKnown && point !== heaviest[0]) continue;
      const tail = await this.climbFrom(point);
      if (tail) this.keep(tail);
      if (!tail || !this.matter([tail])) misses++;
      if (++starts === MOST_STARTS || misses === MOST_MISSES) break;
    }
  }

  async run(): Promise<FarTail[]> {
    if (this.look.samples < FEWEST_OUTCOMES) return [];
    const origin = new Float64Array(this.isDiscrete.length);
    this.median = (await this.price(outcomesAtScores(this.model, [origin], true)))[0];
    if (!Number.isFinite(this.median)) return [];
    const bothWays = (direction: Float64Array) => [direction, along(direction, -1)];
    const diagonals = bothWays(origin.map(() => origin.length ** -0.5));
    await this.followRays(diagonals);
    if (origin.length > 1 && origin.length <= MOST_DIMENSIONS) {
      const axes = this.isDiscrete.flatMap((skips, d) => (skips ? [] : bothWays(origin.map((_, at) => +(at === d)))));
      await this.followRays(axes);
      await this.followGradients(diagonals);
    }
    return this.matter(this.tails) ? this.tails : [];
  }
}

/** Where an evaluation should draw more outcomes; empty if nowhere. `price` gives the objective in each outcome. */
export async function findFarTails(
  model: Model,
  look: FirstLook,
  price: (outcomes: Outcomes) => Promise<Float64Array>,
): Promise<Tilt> {
  const all = await new TailSearch(model, look, price).run();
  const tails = all.filter(({ mass }) => mass >= LEAST_MASS * all[0].mass).slice(0, MOST_CENTRES);
  const whole = total(tails.map(({ mass }) => mass));
  return tails.map(({ direction, distance, mass }) => ({
    scores: along(direction, distance),
    share: (3 * (mass / whole) + 1 / tails.length) / 4,
  }));
}
