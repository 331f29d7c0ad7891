import { step } from "../job/steps.js";
export const constantsStep = step("constants", async ({ model }, seed: number) =>
  (await import("./theory.js")).problemConstants(model, { seed }),
);

export const highsPoint = step("highsPoint", async ({ model }, x: Float64Array, wantsDuals: boolean) =>
  (await import("./solution/find.js")).pointByHighs(model, x, wantsDuals),
);

/** `null` where the decomposition stalls. */
export const partsPoint = step(
  "partsPoint",
  async (context, x: Float64Array, optimality: number) => {
    const { wholeSolution } = await import("../methods/benders/prices.js");
    const found = await wholeSolution(context, x, optimality, true);
    return typeof found === "string" ? null : found;
  },
  { engineOf: () => "core" },
);
