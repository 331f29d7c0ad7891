import { describe, expect, it } from "vitest";
import { problemConstants, theoreticalSampleSize } from "../../src/analysis/theory.js";
import { farmer, later, savings, vendor } from "../support/textbook.js";

describe("theoreticalSampleSize", () => {
  const question = { columns: 2, diameter: 10, lipschitz: 3, accuracy: 1.5, sampleAccuracy: 0.5 };

  it("follows the formula", () => {
    // 8·6²·10² · (2·ln 240 + ln 20) = 401,961.89
    expect(theoreticalSampleSize(question)).toBe(401_962);
    expect(theoreticalSampleSize({ ...question, diameter: 0 })).toBe(1);
  });

  it.each([{ accuracy: 0.5 }, { confidence: 95 }, { diameter: null }, { lipschitz: -1 }])("refuses %o", (change) => {
    expect(() => theoreticalSampleSize({ ...question, ...change })).toThrow(Object.keys(change)[0]);
  });
});

describe("problemConstants", () => {
  it("finds the width of an interval and the newsvendor's steeper slope", async () => {
    const model = vendor({ columns: [{ name: "BUY", cost: -2, lower: 5, upper: 45 }, later("SELL", 5)] });
    const constants = await problemConstants(model, { seed: 1 });
    expect(constants).toMatchObject({ columns: 1, diameter: 40, lipschitz: 3 });
    expect(constants.lipschitzFrom).toMatch(/estimate from below/);
  });

  it.each([1, 1e6, 1e-4])("finds the diameter of the farmer's simplex, with quantities times %d", async (quantity) => {
    const { diameter, lipschitz } = await problemConstants(farmer({ quantity }), { seed: 1 });
    expect(diameter / quantity).toBeCloseTo(500 * Math.SQRT2, 6);
    // In a good year with little of every crop: (150 − 3·238, 230 − 3.6·210, 260 − 24·36).
    expect(lipschitz).toBeCloseTo(Math.hypot(564, 526, 604), 6);
  });

  it("gives null, with the reason, where there is no constant", async () => {
    const open = await problemConstants(vendor(), { seed: 1 });
    expect([open.diameter, open.diameterFrom]).toEqual([null, expect.stringContaining('"BUY"')]);
    const jumpy = vendor({ columns: [{ name: "BUY", upper: 1 }, later("SELL", 5, { integer: true })] });
    for (const model of [jumpy, savings()]) expect((await problemConstants(model, { seed: 1 })).lipschitz).toBeNull();
  });
});
