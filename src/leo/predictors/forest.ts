// The training responses, weighted by how often they share a leaf with the context (Bertsimas and Kallus).
import { type Learner, outcomesIn } from "./learner.js";
import { weightedByLeaves } from "./trees.js";

export const forest: Learner = (lesson) => weightedByLeaves(lesson, outcomesIn(lesson.fit, lesson.fit.split.training));
