// The size of an extensive form, known before it is built, and the limits on it.
import { total } from "../algebra.js";
import { StodecError } from "../errors.js";
import type { Model, Outcomes, Program } from "../model.js";
import { fanTree, nodeCounts, wholeTree } from "../nodes.js";
import { once } from "../once.js";
import { describeScenarios, MOST_OUTCOME_VALUES, scenarioCount } from "../scenarios.js";
import { inFull } from "../words.js";
import { patternOf, treeForm } from "./expansion.js";

const EXTENSIVE_LIMITS = { rowsAndColumns: 5_000_000, nonzeros: 30_000_000 } as const;

export interface ExtensiveSize {
  readonly scenarios: number;
  readonly rows: number;
  readonly columns: number;
  /** Of the matrix and the quadratic terms together. */
  readonly nonzeros: number;
  /** Whether it is within the limits, so that `extensiveForm` will build it. */
  readonly fits: boolean;
}

/** What one node of each stage adds. */
const stageSizes = once((model: Model) => {
  const [rows, columns, nonzeros] = [0, 0, 0].map(() => model.stages.map(() => 0));
  const stageOfRow = new Int32Array(model.rows.length);
  model.rows.forEach(({ stage }, i) => {
    stageOfRow[i] = stage;
    rows[stage]++;
  });
  for (const { stage } of model.columns) columns[stage]++;
  for (const row of patternOf(model).rows) nonzeros[stageOfRow[row]]++;
  for (const { second } of model.quadratic) nonzeros[model.columns[second].stage]++;
  return { rows, columns, nonzeros };
});

function sizeFor(model: Model, counts: readonly number[], scenarios: number): ExtensiveSize {
  const copies = (sizes: number[]) => total(sizes.map((size, stage) => size && size * counts[stage]));
  const each = stageSizes(model);
  const [rows, columns, nonzeros] = [copies(each.rows), copies(each.columns), copies(each.nonzeros)];
  const fits =
    Math.max(rows + columns, scenarios) <= EXTENSIVE_LIMITS.rowsAndColumns &&
    nonzeros <= EXTENSIVE_LIMITS.nonzeros &&
    scenarios * model.random.length <= MOST_OUTCOME_VALUES;
  return { scenarios, rows, columns, nonzeros, fits };
}

/** The size for a sample of `count` outcomes, or for the whole tree. Nothing is built; sizes may be infinite. */
export function extensiveSize(model: Model, count?: number): ExtensiveSize {
  if (count === undefined) return sizeFor(model, nodeCounts(model), scenarioCount(model));
  return sizeFor(model, [1, ...model.stages.slice(1).map(() => count)], count);
}

/** The largest sample whose extensive form is within the limits. */
export function largestExtensiveSample(model: Model): number {
  const fixed = extensiveSize(model, 0);
  const one = extensiveSize(model, 1);
  const lines = ({ rows, columns }: ExtensiveSize) => rows + columns;
  return Math.floor(
    Math.min(
      (EXTENSIVE_LIMITS.rowsAndColumns - lines(fixed)) / Math.max(1, lines(one) - lines(fixed)),
      (EXTENSIVE_LIMITS.nonzeros - fixed.nonzeros) / Math.max(1, one.nonzeros - fixed.nonzeros),
      MOST_OUTCOME_VALUES / Math.max(1, model.random.length),
    ),
  );
}

/** Refuses a sample of `count` outcomes, or the whole tree, if its extensive form is past the limits. */
export function checkExtensiveSize(model: Model, count?: number): void {
  if (extensiveSize(model, count).fits) return;
  const show = (number: number) => inFull(Math.max(0, number));
  const subject = count === undefined ? describeScenarios(model) : `${show(count)} outcomes`;
  const sample = `a sample of at most ${show(largestExtensiveSample(model))} outcomes (--samples)`;
  let remedy = count === undefined ? `Use --method sd or saa, or ${sample}.` : `Use ${sample}.`;
  if (model.stages.length > 2) remedy = "Use solve --method sddp, and price its policy with simulate.";
  throw new StodecError(
    `the extensive form of ${subject} is too large: the limits are ${show(EXTENSIVE_LIMITS.rowsAndColumns)} rows and ` +
      `columns together, and ${show(EXTENSIVE_LIMITS.nonzeros)} nonzeros. ${remedy}`,
  );
}

/** The extensive form over the given outcomes, or over the whole tree. */
export function extensiveForm(model: Model, outcomes?: Outcomes): Program {
  checkExtensiveSize(model, outcomes?.count);
  return treeForm(model, outcomes ? fanTree(model, outcomes) : wholeTree(model));
}
