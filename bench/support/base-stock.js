// A stock with backlog and normal demand, whose optimum is known in closed form.
//
// Each period orders before its demand is seen. Orders are free and nothing is left to pay at the end, so the best
// policy orders up to the newsvendor's level, and each period costs (h + b)·σ·φ(z), where Φ(z) = b / (h + b).
const [HOLDING, BACKLOG, MEAN, DEVIATION] = [1, 9, 100, 20];
/** φ(Φ⁻¹(0.9)), from the tables. */
const DENSITY = 0.17549833;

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
  };
}
