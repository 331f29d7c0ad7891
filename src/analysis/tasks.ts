import { step } from "../job/steps.js";
export const constantsStep = step("constants", async ({ model }, seed: number) =>
  (await import("./theory.js")).problemConstants(model, { seed }),
);
