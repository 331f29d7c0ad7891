// The forecast plus residuals, weighted by a forest that is grown on them. Unlike the plain forest, it follows a trend.
import { aroundForecast, type Learner, residualsOf } from "./learner.js";
import { weightedByLeaves } from "./trees.js";

export const residualForest: Learner = (lesson) => {
  const errorsAt = weightedByLeaves(lesson, residualsOf(lesson.fit));
  return (row) => aroundForecast(lesson.fit, row, errorsAt(row));
};
