// The training responses, whatever the context: what a planner does without a model.
import { type Learner, outcomesIn } from "./learner.js";
import { equallyLikely } from "./thinning.js";

export const history: Learner = ({ fit, most }) => {
  const past = equallyLikely(outcomesIn(fit, fit.split.training), most);
  return () => past;
};
