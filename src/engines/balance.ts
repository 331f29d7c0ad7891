// Binary exponents for rows and columns that bring a matrix's entries near 1, whatever units they came in.
//
// This is Curtis and Reid's scaling: minimise Σ weight·(log₂|a| + exponent of its row + exponent of its column)², by
// conjugate gradients. It is repeated with less weight on the entries that fit worst, so that rounding noise or a big M
// stays an outlier and does not bend the units of its neighbours.

/** Rows and columns are numbered together as lines. Entry k joins lines `rows[k]` and `columns[k]`. */
export interface Entries {
  readonly lines: number;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
  /** log₂ of each entry's size. */
  readonly sizes: Float64Array;
}

const ROUNDS = 4;
const MOST_ITERATIONS = 200;
const SETTLED = 0.01;
/** A pull towards the given units. Without it, a long chain of entries like ½ would add up to absurd exponents. */
const PULL = 0.01;
/** An entry left this many binary orders below 1 may be all that joins two parts in different units. */
const FAINT = -24;

const trustIn = (misfit: number): number => 1 / (1 + (misfit / 4) ** 2);

const misfits = ({ rows, columns, sizes }: Entries, exponents: Float64Array): Float64Array =>
  sizes.map((size, k) => size + exponents[rows[k]] + exponents[columns[k]]);

/** One weighted fit, which moves `exponents` from where they are. */
function fit(entries: Entries, exponents: Float64Array, pull: number): void {
  const { lines, rows, columns } = entries;
  const errors = misfits(entries, exponents);
  const weights = errors.map(trustIn);
  const pulls = exponents.map((exponent) => pull * trustIn(exponent) ** 2 + 1e-12);
  const diagonal = pulls.slice();
  const residual = exponents.map((exponent, n) => -pulls[n] * exponent);
  for (let k = 0; k < errors.length; k++) {
    diagonal[rows[k]] += weights[k];
    diagonal[columns[k]] += weights[k];
    residual[rows[k]] -= weights[k] * errors[k];
    residual[columns[k]] -= weights[k] * errors[k];
  }
  const direction = new Float64Array(lines);
  const image = new Float64Array(lines);
  for (let iteration = 0, last = Infinity; iteration < MOST_ITERATIONS; iteration++) {
    let [energy, worst, curvature] = [0, 0, 0];
    for (let n = 0; n < lines; n++) {
      energy += (residual[n] * residual[n]) / diagonal[n];
      worst = Math.max(worst, Math.abs(residual[n]) / diagonal[n]);
    }
    if (worst <= SETTLED) return;
    for (let n = 0; n < lines; n++) {
      direction[n] = residual[n] / diagonal[n] + (energy / last) * direction[n];
      image[n] = pulls[n] * direction[n];
    }
    for (let k = 0; k < weights.length; k++) {
      const change = weights[k] * (direction[rows[k]] + direction[columns[k]]);
      image[rows[k]] += change;
      image[columns[k]] += change;
    }
    for (let n = 0; n < lines; n++) curvature += direction[n] * image[n];
    for (let n = 0; n < lines; n++) {
      exponents[n] += (energy / curvature) * direction[n];
      residual[n] -= (energy / curvature) * image[n];
    }
    last = energy;
  }
}

/** Whole exponents, by line. */
export function balance(entries: Entries): Float64Array {
  const exponents = new Float64Array(entries.lines);
  for (let round = 0; round < ROUNDS; round++) fit(entries, exponents, PULL);
  if (misfits(entries, exponents).some((misfit) => misfit < FAINT || misfit > -FAINT)) {
    for (let round = 0; round < ROUNDS; round++) fit(entries, exponents, 0);
  }
  return exponents.map(Math.round);
}

/** For each line, the number of its part: lines are in one part if entries join them. */
export function partsOf({ lines, rows, columns }: Entries): Int32Array {
  const parts = new Int32Array(lines).map((_, n) => n);
  const find = (line: number) => {
    let n = line;
    for (; parts[n] !== n; n = parts[n]) parts[n] = parts[parts[n]];
    return n;
  };
  for (let k = 0; k < rows.length; k++) parts[find(rows[k])] = find(columns[k]);
  return parts.map((_, n) => find(n));
}
