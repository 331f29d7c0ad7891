// From a learner's prospect to the two-stage program over it.
import { total } from "../../model/algebra.js";
import type { Model, Outcomes } from "../../model/model.js";
import { once } from "../../model/once.js";
import { fixOutcome } from "../../model/scenarios.js";
import { fittedValue, forecastModel, placeOf, responseTerms } from "../predictors/error-models.js";
import { outcomesIn, type Prospect } from "../predictors/learner.js";
import { equallyLikely } from "../predictors/thinning.js";
import type { ContextFit } from "../table/design.js";

const TYPICAL_OUTCOMES = 50;

/** The programs of one fit. Their random entries are the responses' right-hand sides, and then any uncertain slopes. */
export class Programs {
  private readonly forecast: Model;
  private readonly terms;

  constructor(
    program: Model,
    private readonly fit: ContextFit,
  ) {
    this.forecast = forecastModel(program, fit);
    const terms = fit.responses.map(({ response, fit: own }) =>
      responseTerms(program, response).map((term) => ({ ...term, fitted: fittedValue(term, own) })),
    );
    this.terms = { sides: terms.map(([side]) => side), slopes: terms.flatMap((own) => own.slice(1)) };
  }

  /** No response is planned for below its floor. */
  readonly outcomesOf = once(({ values, weights, slopes = [] }: Prospect): Outcomes => {
    const count = weights.length;
    const width = values.length + slopes.length;
    const all = new Float64Array(count * width);
    for (const [r, own] of values.entries()) {
      const [floor, { base }] = [this.fit.floors[r], this.terms.sides[r]];
      for (let s = 0; s < count; s++) all[s * width + r] = base + Math.max(floor, own[s]);
    }
    for (const [k, own] of slopes.entries()) {
      for (let s = 0; s < count; s++) all[s * width + values.length + k] = this.terms.slopes[k].base - own[s];
    }
    const sum = total(weights);
    return { count, values: all, weights: weights.map((weight) => weight / sum) };
  });

  /** Outcomes as they happened, with no floor and with the fitted slopes, for the entries of a prospect `like` this. */
  private happened(values: Prospect["values"], like: Prospect): Outcomes {
    const { sides, slopes } = this.terms;
    const fitted = like.slopes ? slopes.map((term) => term.fitted) : [];
    const each = Array.from(values[0], (_, s) => [...values.map((own, r) => sides[r].base + own[s]), ...fitted]);
    return { count: each.length, values: Float64Array.from(each.flat()) };
  }

  actualAt(row: number, like: Prospect): Float64Array {
    return this.happened(outcomesIn(this.fit, Int32Array.of(row)), like).values;
  }

  over({ count, values, weights }: Outcomes): Model {
    const random = [...this.terms.sides, ...this.terms.slopes].slice(0, values.length / count).map(placeOf);
    const probabilities = weights ?? new Float64Array(count).fill(1 / count);
    const entries = Int32Array.from(random.keys());
    const source = { kind: "discrete", name: "ERRORS", stage: 1, entries, probabilities, values } as const;
    return { ...this.forecast, random, sources: [source], listedRandomEntries: random.length };
  }

  /** With one outcome, nothing is random. */
  toSolve(outcomes: Outcomes): Model {
    const model = this.over(outcomes);
    return outcomes.count > 1 ? model : { ...model, ...fixOutcome(model, outcomes.values), random: [], sources: [] };
  }

  /** Over some of the training rows' outcomes, which set the units for all rows. */
  typical(like: Prospect): Model {
    const { values } = equallyLikely(outcomesIn(this.fit, this.fit.split.training), TYPICAL_OUTCOMES);
    return this.over(this.happened(values, like));
  }
}
