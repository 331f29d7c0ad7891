// Learning Enabled Optimization (Deng and Sen): fit the responses, solve under each candidate's idea of the outcomes,
// and let the held-out rows choose among them.
import type { Decision } from "../job/result.js";
import { StodecError } from "../model/errors.js";
import { type Model, signOf } from "../model/model.js";
import { profileOf } from "../model/profile.js";
import { Policy } from "./backtest/policy.js";
import { decisionLabels, describeFit, fitWarnings, rangeWarnings } from "./description.js";
import type { StudySettings } from "./options.js";
import { type Finished, runCandidate, type Trial } from "./predictors/candidate.js";
import { BASELINE, FIRST_CHOICE, type Menu, type Recipe, recipesFor } from "./predictors/list.js";
import type { Backtest, Gain, StudyResult } from "./result.js";
import { isInCore, type Runner } from "./runner.js";
import { isPolicy, reachOf, runsForward } from "./schema.js";
import type { StudyInput } from "./table/load.js";
import { overlapWarnings } from "./table/responses.js";
import { allRows, type Split, splitRows, train } from "./table/training.js";
import { gainOver } from "./validation/gain.js";
import { drawBootstrap } from "./validation/generalization.js";
import { rank } from "./validation/ranking.js";
import { stabilityWarnings, testStability } from "./validation/stability.js";

export type FittedStudy = StudyInput &
  Pick<Trial, "folds" | "final"> & { readonly menu: Menu; readonly policy?: Policy };

/** Rows priced in each bootstrap resample. HiGHS is far slower for one outcome than the core is. */
const BOOTSTRAP_ROWS = { core: 100, highs: 10 };

/** Steps 1 and 2, on every split. */
export function fitStudy(input: StudyInput, seed: number): FittedStudy {
  const { study, program, responses, table } = input;
  const menu = recipesFor(program, study);
  const splits = splitRows(study, table, seed);
  if (isPolicy(study)) {
    const policy = new Policy(input, splits);
    return { ...input, menu, policy, final: policy.final, folds: policy.folds };
  }
  const removing = study.outliers === "remove";
  const isOneFit = splits.length === 1 && !runsForward(study);
  // The fit on all rows comes first, so that a fault of the whole table is not blamed on a fold.
  const final = train(responses, table, isOneFit ? splits[0] : allRows(study, table), removing);
  const trainFold = (split: Split, fold: number) => {
    try {
      return train(responses, table, split, removing);
    } catch (error) {
      if (!(error instanceof StodecError)) throw error;
      const where = runsForward(study)
        ? `in the first ${split.training.length} rows`
        : `without the rows of fold ${fold + 1}`;
      throw new StodecError(`${where}, ${error.message}`);
    }
  };
  return { ...input, menu, final, folds: isOneFit ? [final] : splits.map(trainFold) };
}

/** The models of the regression's errors. They tell this study from another in a checkpoint. */
export const regressionModels = ({ program, final, menu }: FittedStudy): Model[] =>
  menu.toRun.flatMap(({ errorModel }) => errorModel?.modelOf(program, final) ?? []);

/** Each candidate's model, as fitted for the decision that it offers. */
export function candidateModels({ program, final, menu, policy }: FittedStudy, settings: StudySettings) {
  return menu.recipes.flatMap((recipe): [name: string, model: Model][] => {
    const model = policy ? policy.modelOf(recipe, settings) : recipe.errorModel?.modelOf(program, final);
    return model ? [[recipe.name, model]] : [];
  });
}

async function runCandidates({ menu, policy }: FittedStudy, trial: Trial) {
  const faults = new Map<Recipe, StodecError>();
  // The quick and likely candidates go first, in case the run is stopped.
  const queue = [...menu.toRun.filter(({ method }) => !method), ...menu.toRun.filter(({ method }) => method)];
  const attempts = await trial.runner.each(queue, (recipe) =>
    (policy ? policy.run(recipe, trial) : runCandidate(recipe, trial)).catch((error) => {
      if (!(error instanceof StodecError) || error.kind === "input") throw error;
      faults.set(recipe, error);
      return undefined;
    }),
  );
  const unsolved = menu.recipes.flatMap((recipe) => {
    const fault = faults.get(recipe);
    return fault ? { name: recipe.name, reason: fault.message, kind: fault.kind } : [];
  });
  if (unsolved.length === menu.recipes.length) {
    const [{ name, reason, kind }] = unsolved;
    throw new StodecError(`No candidate has a decision. For ${name}, ${reason}`, undefined, kind);
  }
  return {
    entrants: menu.recipes.flatMap((recipe) => attempts[queue.indexOf(recipe)] ?? []),
    baseline: attempts.find((attempt) => attempt?.candidate.name === BASELINE),
    unsolved: unsolved.map(({ name, reason }) => ({ name, reason })),
    unfinished: queue.slice(attempts.length).map(({ name }) => name),
  };
}

function gainOf({ study, program, folds }: FittedStudy, entrants: Finished[], baseline?: Finished): Gain | null {
  if (!baseline || entrants.length === 0) return null;
  const isFirst = ({ candidate }: Finished) => Number(candidate.name === FIRST_CHOICE);
  const costOf = ({ objectives }: Finished) => objectives.map((value) => signOf(program) * value);
  const layout =
    "folds" in study.validation && !runsForward(study)
      ? { folds: folds.map(({ split }) => split.validation.length) }
      : { delay: reachOf(study).ahead };
  return gainOver(BASELINE, costOf(baseline), entrants.toSorted((a, b) => isFirst(b) - isFirst(a)).map(costOf), layout);
}

function stabilityOf({ study, responses, table, policy }: FittedStudy) {
  const whole = policy?.whole ?? train(responses, table, allRows(study, table), false);
  return testStability(whole, "trainRows" in study.validation ? study.validation.trainRows : table.count / 2);
}

function backtestOf({ program, table, folds }: FittedStudy, entrants: readonly Finished[]): Backtest {
  const held = folds.flatMap(({ split }) => [...split.validation]);
  const columns = program.columns.slice(0, profileOf(program).firstColumns).map(({ name }) => name);
  const lineOf = (at: number, name: string, objective: number, decision: Decision) => ({
    row: table.rows[held[at]],
    candidate: name,
    objective: Number.isNaN(objective) ? null : objective,
    decision,
  });
  return {
    columns,
    *lines() {
      for (const at of [...held.keys()].sort((a, b) => held[a] - held[b]))
        for (const { candidate, objectives, decisions } of entrants)
          yield lineOf(at, candidate.name, objectives[at], decisions[at]);
    },
  };
}

export async function runStudy(
  fitted: FittedStudy,
  settings: StudySettings,
  runner: Runner,
): Promise<{ result: StudyResult; backtest: Backtest }> {
  const { study, program, responses, table, folds, final, menu, policy, newRows } = fitted;
  const offered = policy?.offered.fit ?? final;
  const bootstrap = drawBootstrap(offered, settings.seed, BOOTSTRAP_ROWS[isInCore(program) ? "core" : "highs"]);
  const steps = menu.toRun.length * new Set([...folds, final]).size;
  const isSerial = runsForward(study) || (policy !== undefined && "trainRows" in study.validation);
  const trial: Trial = {
    program,
    folds,
    final,
    isSerial,
    bootstrap,
    settings,
    runner,
    advance: () => runner.advance(steps),
  };

  const { entrants, baseline, unsolved, unfinished } = await runCandidates(fitted, trial);
  const { warnings: ofRanking, ...ranking } = rank(entrants, program.sense, {
    isSerial,
    isBacktest: policy !== undefined,
  });
  const chosen = entrants.find(({ candidate }) => candidate.name === ranking.recommended);
  const wanted =
    policy && chosen && newRows.rows[0]?.row !== undefined
      ? menu.recipes.filter(({ name }) => name === ranking.recommended)
      : [];
  const [forNewRows] = await runner.each(wanted, async (recipe) =>
    policy?.decideNewRows(recipe, chosen?.candidate.decision ?? {}, trial),
  );
  const { warnings: ofNewRows = [], ...decisions } = forNewRows ?? {};
  if (wanted.length > 0 && !forNewRows) unfinished.push("the decisions for --context");

  const ofSolver = entrants.flatMap(({ candidate, solved }) =>
    [...solved.warnings, ...(solved.message ? [solved.message] : [])].map((warning) => `${candidate.name}: ${warning}`),
  );
  const labels = decisionLabels(fitted);
  const stability = stabilityOf(fitted);
  const result: StudyResult = {
    format: 1,
    ...runner.ending(unfinished),
    ...(study.description && { description: study.description }),
    sense: program.sense,
    ...(labels && { labels }),
    ...ranking,
    gain: gainOf(fitted, entrants, baseline),
    ...decisions,
    ...(policy && { decidedFor: { isNew: newRows.rows.length > 0, ...policy.nameOf(policy.offered.row) } }),
    ...(policy && chosen && { backtest: policy.trace(chosen.decisions) }),
    unsolved,
    data: { rows: table.count, dropped: table.dropped },
    validation: { ...study.validation, ...(runsForward(study) && { forward: true }) },
    ...describeFit(trial, study.outliers === "remove"),
    stability,
    settings,
    warnings: [
      ...new Set([
        ...ofRanking,
        ...unsolved.map(({ name, reason }) => `${name} is left out: ${reason}`),
        ...program.warnings,
        ...table.warnings,
        ...overlapWarnings(responses, program),
        ...menu.warnings,
        ...(policy?.warnings ?? []),
        ...ofNewRows,
        ...fitWarnings(trial, fitted),
        ...stabilityWarnings(stability),
        ...rangeWarnings(trial, ranking.candidates),
        ...ofSolver,
      ]),
    ],
  };
  return { result, backtest: backtestOf(fitted, entrants) };
}
