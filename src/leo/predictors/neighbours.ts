// The responses of the √n training rows whose standardised context is nearest (Bertsimas and Kallus), and of any that tie.
import { SAME_VALUE } from "../../model/tolerances.js";
import { Stream } from "../../sampling/stream.js";
import { variance } from "../../stats/intervals.js";
import { type Learner, MOST_LOCAL_OUTCOMES, outcomesIn } from "./learner.js";
import { chosen, equallyLikely } from "./thinning.js";

/** A longer table is searched through a sample, which bounds the time for a row. */
const MOST_SEARCHED = 2500;

export const neighbours: Learner = ({ fit, seed, most }) => {
  const all = fit.split.training.slice();
  new Stream(seed, "neighbours", 0).shuffle(all);
  const rows = all.slice(0, MOST_SEARCHED).sort();
  const past = outcomesIn(fit, rows);
  const columns = fit.context.map((values) => {
    const training = Float64Array.from(rows, (row) => values[row]);
    return { values, training, weight: 1 / (variance(training) || Infinity) };
  });
  const wanted = Math.round(Math.sqrt(rows.length));
  const distances = new Float64Array(rows.length);
  return (row) => {
    distances.fill(0);
    for (const { values, training, weight } of columns) {
      const own = values[row];
      for (let at = 0; at < training.length; at++)
        distances[at] += weight * (training[at] - own) * (training[at] - own);
    }
    const reach = distances.toSorted()[wanted - 1] * (1 + SAME_VALUE);
    const near: number[] = [];
    for (let at = 0; at < rows.length; at++) if (distances[at] <= reach) near.push(at);
    return equallyLikely(chosen(past, near, []).values, Math.min(most, MOST_LOCAL_OUTCOMES));
  };
};
