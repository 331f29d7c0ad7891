// A stock with backlog and normal demand, whose optimum is known in closed form.
//
// Each period orders before its demand is seen. Orders are free and nothing is left to pay at the end, so the best
// policy orders up to the newsvendor's level, and each period costs (h + b)·σ·φ(z), where Φ(z) = b / (h + b).
const [HOLDING, BACKLOG, MEAN, DEVIATION] = [1, 9, 100, 20];
/** φ(Φ⁻¹(0.9)), from the tables. */
const DENSITY = 0.17549833;

/** The expected cost of a period that starts with this stock, by the midpoint rule. */
function periodCost(stock) {
  const step = 1e-3;
  let cost = 0;
  for (let z = -8 + step / 2; z < 8; z += step) {
    const left = stock - MEAN - DEVIATION * z;
    cost += (Math.max(HOLDING * left, -BACKLOG * left) * step * Math.exp((-z * z) / 2)) / Math.sqrt(2 * Math.PI);
  }
  return cost;
}

/** The true cost of a saved policy. Each period orders up to the stock at which its highest cut is least. */
function costOf({ futures }) {
  return futures.reduce((sum, { states, cuts }) => {
    const slope = 1 + states.findIndex((name) => name.startsWith("order"));
    const height = (stock) => Math.max(...cuts.map((cut) => cut[0] + cut[slope] * stock));
    let [low, high] = [0, 3 * MEAN];
    while (high - low > 1e-6) {
      const third = (high - low) / 3;
      if (height(low + third) <= height(high - third)) high -= third;
      else low += third;
    }
    return sum + periodCost(low);
  }, 0);
}

export function baseStock(periods) {
  const [columns, rows, random] = [[{ name: "order0", stage: 0 }], [], []];
  for (let t = 1; t <= periods; t++) {
    columns.push({ name: `held${t}`, stage: t, cost: HOLDING }, { name: `owed${t}`, stage: t, cost: BACKLOG });
    if (t < periods) columns.push({ name: `order${t}`, stage: t });
    const before = t > 1 ? { [`held${t - 1}`]: 1, [`owed${t - 1}`]: -1 } : {};
    const coefficients = { ...before, [`order${t - 1}`]: 1, [`held${t}`]: -1, [`owed${t}`]: 1 };
    rows.push({ name: `demand${t}`, stage: t, coefficients, type: "=" });
    random.push({ row: `demand${t}`, law: { kind: "normal", mean: MEAN, variance: DEVIATION ** 2 } });
  }
  return {
    spec: { name: "stock", columns, rows, random },
    optimum: periods * (HOLDING + BACKLOG) * DEVIATION * DENSITY,
    costOf,
  };
}
