// A random forest of regression trees, used for its leaves: a training row's weight is its mean share of the leaf that
// the context falls in. A split lowers the squared error of all standardised responses together.
//
// It is written here because ml-cart, on which ml-random-forest builds, takes one response, keeps no rows in its
// leaves, and needs time quadratic in the rows for each split. Here a split is found from counts in bins.
import { Stream } from "../../sampling/stream.js";
import { mean, variance } from "../../stats/intervals.js";
import { type Lesson, MOST_LOCAL_OUTCOMES, type Prospect } from "./learner.js";
import { chosen, thinned } from "./thinning.js";

const TREES = 200;
const LEAST_LEAF = 10;
/** The share of rows that shape a tree, as many as a bootstrap draws. The others only fill its leaves. */
const GROWN_ON = 0.632;
/** A tree of a longer table gets a sample of its own. */
const MOST_ROWS = 2000;
const MOST_BINS = 64;

/** A column of context. Bin b holds the values above b of the `cuts`. */
interface Feature {
  readonly values: Float64Array;
  readonly cuts: readonly number[];
  readonly bins: Uint8Array;
}

interface Cut {
  readonly feature: Feature;
  /** The last bin on the low side. */
  readonly bin: number;
}

/** A leaf holds places among the training rows. */
type Tree = Int32Array | (Cut & { readonly low: Tree; readonly high: Tree });

function binned(values: Float64Array, rows: Int32Array): Feature {
  const training = Float64Array.from(rows, (row) => values[row]);
  const distinct = [...new Set(training.toSorted())];
  const count = Math.min(MOST_BINS, distinct.length);
  const cuts = Array.from({ length: count - 1 }, (_, b) => {
    const at = Math.floor(((b + 1) * distinct.length) / count);
    return (distinct[at - 1] + distinct[at]) / 2;
  });
  const binOf = (value: number) => cuts.findLastIndex((cut) => value > cut) + 1;
  return { values, cuts, bins: Uint8Array.from(training, binOf) };
}

/** Moves the places on the low side to the front, and gives their count. */
function partition(places: Int32Array, { feature: { bins }, bin }: Cut): number {
  let low = 0;
  for (let k = 0; k < places.length; k++) {
    const place = places[k];
    if (bins[place] > bin) continue;
    places[k] = places[low];
    places[low++] = place;
  }
  return low;
}

class Grower {
  private readonly order: Int32Array;
  private readonly counts = new Int32Array(MOST_BINS);
  private readonly sums = new Float64Array(MOST_BINS);
  private readonly gains = new Float64Array(MOST_BINS);

  constructor(
    private readonly features: readonly Feature[],
    private readonly targets: readonly Float64Array[],
    private readonly stream: Stream,
  ) {
    this.order = Int32Array.from(features.keys());
  }

  /** Sets `gains[b]` to the fall in squared error from a cut after bin b, or to 0 where a side would be too small. */
  private score({ bins, cuts }: Feature, places: Int32Array): void {
    const { counts, sums, gains } = this;
    const [size, last] = [places.length, cuts.length];
    for (let b = 0; b <= last; b++) gains[b] = 0;
    for (const target of this.targets) {
      for (let b = 0; b <= last; b++) counts[b] = sums[b] = 0;
      let whole = 0;
      for (let k = 0; k < size; k++) {
        const place = places[k];
        counts[bins[place]]++;
        sums[bins[place]] += target[place];
        whole += target[place];
      }
      for (let b = 0, low = 0, sum = 0; b < last; b++) {
        low += counts[b];
        sum += sums[b];
        if (low < LEAST_LEAF || size - low < LEAST_LEAF) continue;
        const excess = sum - (whole * low) / size;
        gains[b] += (excess * excess * size) / (low * (size - low));
      }
    }
  }

  /** The best cut in half the features, or in more of them if those have none. */
  private bestCut(places: Int32Array): Cut | undefined {
    const { order, features, gains } = this;
    this.stream.shuffle(order);
    let best: Cut | undefined;
    let most = 1e-12;
    for (let k = 0; k < order.length && (2 * k < order.length || !best); k++) {
      const feature = features[order[k]];
      this.score(feature, places);
      for (let bin = 0; bin < feature.cuts.length; bin++) {
        if (gains[bin] <= most) continue;
        most = gains[bin];
        best = { feature, bin };
      }
    }
    return best;
  }

  grow(shaping: Int32Array, all: Int32Array): Tree {
    const cut = shaping.length >= 2 * LEAST_LEAF && this.bestCut(shaping);
    if (!cut) return all;
    const [a, b] = [partition(shaping, cut), partition(all, cut)];
    const low = this.grow(shaping.subarray(0, a), all.subarray(0, b));
    return { feature: cut.feature, bin: cut.bin, low, high: this.grow(shaping.subarray(a), all.subarray(b)) };
  }
}

function leafOf(tree: Tree, row: number): Int32Array {
  let node = tree;
  while (!(node instanceof Int32Array))
    node = node.feature.values[row] > node.feature.cuts[node.bin] ? node.high : node.low;
  return node;
}

function standardized(values: Float64Array): Float64Array {
  const [centre, spread] = [mean(values), Math.sqrt(variance(values)) || 1];
  return values.map((value) => (value - centre) / spread);
}

/** `targets` has each response's values in the training rows. */
export function weightedByLeaves({ fit, seed, most }: Lesson, targets: Prospect["values"]): (row: number) => Prospect {
  const rows = fit.split.training;
  const stream = new Stream(seed, "forest", 0);
  const grower = new Grower(
    fit.context.map((values) => binned(values, rows)),
    targets.map(standardized),
    stream,
  );
  const places = Int32Array.from(rows.keys());
  const trees = Array.from({ length: TREES }, () => {
    stream.shuffle(places);
    const own = places.slice(0, MOST_ROWS);
    return grower.grow(own.slice(0, Math.ceil(GROWN_ON * own.length)), own);
  });
  const weights = new Float64Array(rows.length);
  return (row) => {
    const met: number[] = [];
    for (const tree of trees) {
      const leaf = leafOf(tree, row);
      for (let k = 0; k < leaf.length; k++) {
        if (weights[leaf[k]] === 0) met.push(leaf[k]);
        weights[leaf[k]] += 1 / leaf.length;
      }
    }
    const prospect = chosen(
      targets,
      met,
      met.map((at) => weights[at]),
    );
    for (const at of met) weights[at] = 0;
    return thinned(prospect, Math.min(most, MOST_LOCAL_OUTCOMES));
  };
}
