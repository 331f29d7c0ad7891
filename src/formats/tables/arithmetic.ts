// Whether a row's numbers are the sums or the means of other rows, and how easily that could happen by chance.

export interface Match {
  readonly statistic: "sum" | "mean";
  /** Roughly, the probability that an ordinary row would match as well. */
  readonly chance: number;
  /** Whether it is a sum far above the ordinary cells, which few rows could be by chance. */
  readonly isLarge: boolean;
}

/** The counted rows from the first of these up to, but without, the second. */
export type Span = readonly [from: number, to: number];

const MOST_DECIMALS = 12;
const RELATIVE_NOISE = 1e-11;
const ROUND_STEPS = [1000, 500, 100, 50, 25, 10, 5];
/** The width of a normal law's density, in standard deviations. */
const WIDTH = 2.5;
const HIDDEN_SHARE = 0.01;
const RARE = 0.2;
const ROWS_SAMPLED = 1000;

/** One unit in the last decimal place. */
function lastPlace(value: number): number {
  let scale = 1;
  for (let k = 0; k < MOST_DECIMALS && Math.round(value * scale) / scale !== value; k++) scale *= 10;
  return 1 / scale;
}

/** A column with running sums, so that any span costs the same. Cells without a number count as absent. */
class Column {
  private readonly sums: Float64Array;
  private readonly counts: Int32Array;
  /** Of a sample of the cells: their sizes in order, and how often each value occurs. */
  private readonly sizes: Float64Array;
  private readonly times = new Map<number, number>();
  /** The last decimal place of a typical cell, and the step of which most are multiples. */
  private readonly place: number;
  private readonly step: number;
  private readonly spread: number;

  constructor(readonly values: Float64Array) {
    this.sums = new Float64Array(values.length + 1);
    this.counts = new Int32Array(values.length + 1);
    const stride = Math.ceil(values.length / ROWS_SAMPLED);
    const sorted = values.filter((value, at) => at % stride === 0 && !Number.isNaN(value)).sort();
    this.sizes = sorted.map(Math.abs).sort();
    for (const value of sorted) this.times.set(value, (this.times.get(value) ?? 0) + 1);
    this.place = sorted.map(lastPlace).sort()[sorted.length >> 2] ?? 1;
    const divides = (step: number) => sorted.filter((value) => value % step === 0).length >= 0.75 * sorted.length;
    this.step = ROUND_STEPS.find(divides) ?? this.place;
    // From the quartiles, which rows of totals hardly move.
    this.spread = (sorted[(3 * sorted.length) >> 2] - sorted[sorted.length >> 2]) / 1.35;
  }

  /** Rows are taken in order, and can be taken again. */
  take(row: number, isCounted: boolean): void {
    const adds = isCounted && !Number.isNaN(this.values[row]);
    this.sums[row + 1] = this.sums[row] + (adds ? this.values[row] : 0);
    this.counts[row + 1] = this.counts[row] + (adds ? 1 : 0);
  }

  match(row: number, [from, to]: Span): Match | undefined {
    const value = this.values[row];
    const count = this.counts[to] - this.counts[from];
    if (count === 0) return undefined;
    const sum = this.sums[to] - this.sums[from];
    // A spreadsheet adds the digits that it does not show, so the rounding of every term can add up.
    const hidden = this.place < 1 ? this.place * Math.sqrt(count) : 0;
    const [offSum, offMean] = [Math.abs(value - sum), Math.abs(value - sum / count)];
    if (Math.min(offSum, offMean) > 0.5 + hidden + RELATIVE_NOISE * Math.abs(this.sums[to])) return undefined;
    const place = lastPlace(value);
    const slack = place / 2 + RELATIVE_NOISE * Math.abs(this.sums[to]);
    const grain = value % this.step === 0 ? Math.max(this.step, place) : place;
    const chanceOf = (off: number, spread: number) => Math.min(1, Math.max(grain, 2 * off) / (WIDTH * spread));
    // A small sum of both signs is too easily met within that much.
    if (offSum <= slack + Math.min(hidden, HIDDEN_SHARE * Math.abs(value))) {
      const rarity = this.rarity(value, count);
      const chance = count < 2 ? 1 : chanceOf(offSum, this.spread * Math.sqrt(count)) * rarity;
      return { statistic: "sum", chance, isLarge: rarity < RARE };
    }
    if (offMean > slack + hidden / count) return undefined;
    const alike = (this.times.get(value) ?? 1) - 1;
    return {
      statistic: "mean",
      chance: Math.max(chanceOf(offMean, this.spread), alike / this.sizes.length),
      isLarge: false,
    };
  }

  /** Below 1 if the value towers over all cells but those that could be totals of as many rows. */
  private rarity(value: number, count: number): number {
    const { sizes } = this;
    const totals = Math.ceil(sizes.length / (count + 1)) + (sizes.length > count + 2 ? 1 : 0);
    const ordinary = sizes[Math.max(0, sizes.length - 1 - totals)];
    return ordinary > 0 ? Math.min(1, (ordinary / Math.abs(value)) ** 3) : 1;
  }
}

export class Arithmetic {
  private readonly columns: Column[];

  constructor(columns: readonly Float64Array[]) {
    this.columns = columns.map((values) => new Column(values));
  }

  /** Says whether the row counts in spans. Rows are taken in order, from any row on. */
  take(row: number, isCounted: boolean): void {
    for (const column of this.columns) column.take(row, isCounted);
  }

  /** The least likely of the spans whose sum or mean the row holds in every cell that has a number. */
  match(row: number, spans: readonly Span[]): Match | undefined {
    let best: Match | undefined;
    for (const span of spans) {
      const match = this.matchSpan(row, span);
      if (match && (!best || match.chance < best.chance)) best = match;
    }
    return best;
  }

  private matchSpan(row: number, span: Span): Match | undefined {
    let whole: Match | undefined;
    for (const column of this.columns) {
      if (Number.isNaN(column.values[row])) continue;
      const match = column.match(row, span);
      if (!match) return undefined;
      // A row of totals often gives the mean of a price.
      const statistic = whole?.statistic === "sum" ? "sum" : match.statistic;
      whole = { statistic, chance: (whole?.chance ?? 1) * match.chance, isLarge: whole?.isLarge || match.isLarge };
    }
    return whole;
  }
}
