import { step } from "../job/steps.js";
export const constantsStep = step("constants", async ({ model }, seed: number) =>
  (await import("./theory.js")).problemConstants(model, { seed }),
);

export const highsPoint = step("highsPoint", async ({ model }, x: Float64Array, wantsDuals: boolean) =>
  (await import("./solution/find.js")).pointByHighs(model, x, wantsDuals),
);
