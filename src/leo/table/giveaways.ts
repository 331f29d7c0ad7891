// Predictors that give the response away. They are seldom known in time, and make a backtest look far too good.
import { dot, norm } from "../../model/algebra.js";
import { allOf, quoted } from "../../model/words.js";
import { mean } from "../../stats/intervals.js";
import type { ContextFit } from "./design.js";
import { onRows } from "./training.js";

/** Correlations: of a copy of the response, and of a part of it, such as one kind of customer. */
const TELLING = { copy: 0.99, part: 0.9 };
const NEARLY_ALL = 0.9999;
/** In a fit that is all but exact, a predictor that matters is this many standard errors from 0. */
const MATTERS = 20;

function centred(values: Float64Array): Float64Array {
  const centre = mean(values);
  return values.map((value) => value - centre);
}

function mirrors(values: Float64Array, response: Float64Array): boolean {
  const [a, b] = [values, response].map(centred);
  const correlation = dot(a, b) / (norm(a) * norm(b));
  const isPart = values.every((value, i) => value >= 0 && value <= response[i]) && 2 * mean(values) > mean(response);
  return Math.abs(correlation) >= TELLING.copy || (isPart && correlation >= TELLING.part);
}

export function giveawayWarnings({ responses, observed, split }: ContextFit): string[] {
  const columns = responses.map(({ response }) => response.source.column);
  return responses.flatMap(({ response, predictors, fit }, r) => {
    if (response.ahead > 0) return [];
    const target = onRows({ name: "", values: observed[r] }, split.training).values;
    const suspects = predictors.filter((predictor, j) => {
      const { name } = predictor;
      const isGiven = response.source.predictors.some((own) => name === own || name.startsWith(`${own}=`));
      if (!isGiven || "column" in response.predictors[j]) return false;
      const { values } = onRows(predictor, split.training);
      const effect = Math.abs(fit.coefficients[j + 1]);
      const matters =
        effect > MATTERS * fit.standardErrors[j + 1] && effect * norm(centred(values)) > 0.01 * norm(centred(target));
      return columns.includes(name) || mirrors(values, target) || ((fit.rSquared ?? 0) >= NEARLY_ALL && matters);
    });
    if (suspects.length === 0) return [];
    const [verb, it] = suspects.length > 1 ? ["give", "they are"] : ["gives", "it is"];
    const names = allOf(suspects.map(({ name }) => quoted(name)));
    return `In predicting "${response.name}", ${names} all but ${verb} a response away. Unless ${it} known before the decision, the backtest is too good to be true.`;
  });
}
