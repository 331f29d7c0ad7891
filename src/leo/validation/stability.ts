// Whether the forecast's errors stay the same along the table.
//
// The errors are the residuals of one fit on all rows, for which these tests hold their level (Ploberger and Krämer).
// Held-out errors would not do: they are larger than training residuals even when nothing has changed.
// The tests take their values as independent, so what one row's error carries into the next is removed first.
import { allOf } from "../../model/words.js";
import { brownForsytheTest, cusumTest, distancesFromMedian, prewhitened } from "../../stats/series.js";
import type { Stability } from "../result.js";
import type { Training } from "../table/training.js";
import { overFolds } from "./ranking.js";

/** The spread is compared before and from row `boundary`. A response's later periods overlap, so only its first is tested. */
export function testStability({ responses, split }: Training, boundary: number): Record<string, Stability> {
  const at = split.training.filter((row) => row < boundary).length;
  return Object.fromEntries(
    responses
      .filter(({ response }) => response.ahead === 0)
      .map(({ response, fit }) => ({ name: response.name, residuals: prewhitened(fit.residuals) }))
      .map(({ name, residuals }) => [
        name,
        {
          cusum: overFolds([cusumTest(residuals)]),
          cusumOfSize: overFolds([cusumTest(distancesFromMedian(residuals))]),
          brownForsythe: overFolds([brownForsytheTest(residuals.subarray(0, at), residuals.subarray(at))]),
        },
      ]),
  );
}

export function stabilityWarnings(stability: Record<string, Stability>): string[] {
  return Object.entries(stability).flatMap(([name, { cusum, cusumOfSize, brownForsythe }]) => {
    const ofSize = [cusumOfSize?.rejected && "CUSUM of their size", brownForsythe?.rejected && "Brown–Forsythe"].filter(
      Boolean,
    );
    const changes = [cusum?.rejected && "level (CUSUM)", ofSize.length > 0 && `size (${ofSize.join(", ")})`];
    const found = changes.filter((change) => typeof change === "string");
    if (found.length === 0) return [];
    return `Along the table, the forecast's errors in "${name}" change in ${allOf(found)}. Do not rely on a model's own estimate, and look for a missing predictor or trend.`;
  });
}
