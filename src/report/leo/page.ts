// The page of a study or a validation, for a reader who has to act on it and is no statistician.
import type { Candidate, Regression, StudyResult } from "../../leo/result.js";
import { allOf } from "../../model/words.js";
import { objectiveWord } from "../answer.js";
import { formatInterval, formatNumber } from "../numbers.js";
import { type Content, html, note, page, paragraph, section, table } from "../pages/page.js";
import { settingsNote } from "../pages/result-page.js";
import { backtestPlot, dominancePlot, holdoutPlot, normalPlot } from "./plots.js";
import { contextTable, decidedForText, gainParts, meaningsOf, stabilityTable } from "./policy.js";
import {
  decisionOf,
  decisionsTable,
  equationText,
  errorsTable,
  evidenceText,
  fidelityTable,
  figureText,
  isBacktested,
  isFolded,
  isStudy,
  type LeoView,
  meanText,
  optimalityTable,
  outliersText,
  pairsTable,
  pText,
  rangeText,
  rankingTable,
  recommendedOf,
  splitText,
  standingText,
  verdictText,
} from "./tables.js";

const COLUMNS_IN_LEAD = 4;
const MOST_OUTLIERS = 20;
const MOST_ENTRIES = 6;
const MOST_CONTEXT = { rows: 62, columns: 12 };

const terms = (...items: [term: string, meaning: string][]): Content =>
  html`<ul>${items.map(([term, meaning]) => html`<li><strong>${term}</strong> ${meaning}</li>`)}</ul>\n`;

function lead(result: LeoView, chosen: Candidate): Content {
  const decision = decisionOf(result, chosen);
  const plan = html`<strong>${allOf(decision.map(([name, text]) => `${name} = ${text}`))}</strong>`;
  const choice = [decision.length <= COLUMNS_IN_LEAD && [plan, ", "], `the decision of ${chosen.name}`];
  const { mean, infeasible } = chosen.validated;
  const record =
    mean === null
      ? `it cannot be carried out in ${formatNumber(infeasible)} of them, and no candidate does better`
      : html`its ${objectiveWord(result.sense)} averages <strong>${meanText(chosen.validated)}</strong>`;
  const verb = result.candidates.length > 1 || isBacktested(result) ? "recommend" : "validated";
  const subject = isStudy(result) && decidedForText(result);
  const gain = isStudy(result) && gainParts(result);
  return [
    html`${subject ? `${subject}, we` : "We"} ${verb} ${choice}: over ${evidenceText(result)}, ${record}.`,
    gain && html` ${gain[0]}<strong>${gain[1]}</strong>${gain[2]}`,
  ];
}

async function backtestSection(result: StudyResult): Promise<Content> {
  const { backtest, decisions = [], gain } = result;
  const rows = decisions.length > 1 && contextTable(result, MOST_CONTEXT);
  const plots: Content[] = [];
  if (backtest) for (const response of backtest.responses) plots.push(await backtestPlot(backtest, response));
  return [
    rows &&
      section(
        "The decision for each row of context",
        table(rows),
        note("--output FILE.csv saves every row and column, with all digits."),
      ),
    backtest && section("The backtest", plots),
    gain &&
      note(
        `The gain is measured against ${gain.over}, at 95% confidence. The best of several candidates looks better than it is, so for the gain each row was decided by the candidate that was best `,
        isFolded(result) ? "on the other folds." : "on the rows before it.",
      ),
  ];
}

function rankingSection(result: LeoView): Content {
  const word = objectiveWord(result.sense);
  const partial = result.candidates.flatMap(({ name, validated: { whereFeasible } }) =>
    whereFeasible ? `${formatInterval(whereFeasible)} for ${name}` : [],
  );
  return section(
    "The candidates, best first",
    table(rankingTable(result)),
    note(
      `Every candidate faced the same ${evidenceText(result).replace(/^all /, "")}. The validated ${word} is its average over them, `,
      "± the margin of that average at 95% confidence. Single outcomes vary far more: see the range that holds 95% of them. ",
      "The own estimate is what the model expected beforehand.",
      isBacktested(result) && " Each row had a decision of its own, from its own context.",
      isFolded(result) &&
        !isBacktested(result) &&
        " Each row was met by a plan made without it; the decisions below are then made from all rows.",
    ),
    partial.length > 0 &&
      note(
        `A decision that cannot be carried out in some outcomes has no average. Over the other outcomes alone, the ${word} is ${allOf(partial)}.`,
      ),
    isStudy(result) && isBacktested(result) && paragraph(`${decidedForText(result)}, they decide:`),
    table(decisionsTable(result)),
    isStudy(result) && [
      paragraph("Each candidate plans for a different idea of how the forecast can be wrong:"),
      terms(...meaningsOf(result)),
      note(
        "After a slash comes the method: one linear program (LP), sample average approximation (SAA) or stochastic decomposition (SD).",
      ),
    ],
  );
}

const stabilitySection = (result: StudyResult): Content =>
  section(
    "Do the forecast's errors stay the same?",
    paragraph(
      "The p-value is the chance of so large a change by luck alone. Where nothing changes, each of these tests falls below 0.05 about 1 time in 20. ",
      "A change warns that the past is a weaker guide; it has no say in the recommendation.",
    ),
    table(stabilityTable(result)),
    terms(
      ["CUSUM", "adds up the errors, or their sizes, row by row, and asks whether that cumulative sum drifts."],
      ["Brown–Forsythe", "asks whether the later errors are as widely spread as the earlier ones."],
    ),
  );

function fidelitySection(result: LeoView): Content {
  return section(
    "Does each model hold up on data it has not seen?",
    paragraph(
      `Each test compares the ${objectiveWord(result.sense)} that the model leads one to expect with the one on the held-out rows. `,
      "The p-value is the chance of so large a difference by luck alone; below 0.05, the test rejects the model.",
    ),
    table(fidelityTable(result)),
    terms(
      ["The t test", "asks whether the average came out as expected."],
      ["The F test", "asks whether the results vary as much as expected. It has no say in the recommendation."],
      ["The χ² test", "asks whether good, middling and bad results are as frequent as expected."],
    ),
    isBacktested(result) &&
      paragraph(
        "These are Deng and Sen's tests, kept for the record. In a backtest they reject a correct model too often, so nothing here relies on them.",
      ),
    isStudy(result) &&
      !isBacktested(result) &&
      paragraph(
        "NDU and NDC are tested only on the part of an error that they admit, so they can pass and still be too hopeful. Compare their own estimates with the validated ones.",
      ),
    !isBacktested(result) &&
      paragraph(
        "False alarms: in trials with a correct model, the t and χ² tests rejected it about as often as the promised 1 time in 20, or less. ",
        "The F test rejected it far more often, because it assumes a bell curve. Give it little weight.",
        isFolded(result) && " Folds shuffle the rows, so these three tests cannot notice a change over time.",
      ),
    note(
      "A dash means that the test does not apply: the results do not vary, are too few, or include an infeasible one.",
    ),
  );
}

async function differenceSection(result: LeoView): Promise<Content> {
  const drawable = result.candidates.some(({ validated }) => validated.quantiles.some((value) => value !== null));
  return [
    drawable && section("The range of outcomes", await dominancePlot(result)),
    result.kruskalWallis.length > 0 &&
      section(
        "Do the decisions really differ?",
        table(pairsTable(result)),
        terms(
          [
            "The paired t test",
            "compares two decisions outcome by outcome, so it notices even a small, steady advantage.",
          ],
          ["The Kruskal–Wallis test", "asks whether one decision's results tend to rank above the other's."],
        ),
        note(
          "Two decisions differ when either p-value is below 0.01. That says the difference is real, not that it is large.",
        ),
      ),
  ];
}

function accuracySection(result: LeoView): Content {
  const optimality = optimalityTable(result);
  return section(
    "How far from the best?",
    table(errorsTable(result)),
    terms(
      ["Optimisation error", "is what a candidate gives up against the best validated average."],
      [
        "Generalisation error",
        "is Efron's covariance penalty: how closely the objective that the forecast predicts for a training row follows that row's own luck. It is a covariance, and so is negative where the two move in opposite directions. Only its size matters, which shrinks as data grows. Only a study's DF, NDU, NDC and EAE have one.",
      ],
    ),
    optimality.rows.length > 0 && [
      paragraph(
        "SD solves a model by sampling. γ is the confidence that its decision is within Δ, 1% of the validated average, of the best one for that model; δ measures how much its independent runs disagree.",
      ),
      table(optimality),
      note(
        "The practical γ comes from the solver's own bounds. The theoretical one holds for the worst problem of this size, and is vacuous when it guarantees nothing; the last column gives the samples that each run would need for it to reach 95%.",
      ),
    ],
  );
}

function regressionPart(name: string, regression: Regression): Content {
  const { coefficients, standardErrors, residualStandardError, jarqueBera, jarqueBeraP } = regression;
  const rows = Object.entries(coefficients).map(([term, value]) => [
    term,
    figureText(value, 5),
    figureText(standardErrors[term], 3),
  ]);
  return [
    paragraph(`${equationText(name, regression)}. A typical error is ${figureText(residualStandardError, 3)}.`),
    table({ head: ["Term", "Coefficient", "Standard error"], rows }),
    jarqueBeraP !== null &&
      note(
        `The errors ${jarqueBeraP < 0.05 ? "do not follow" : "are compatible with"} a bell curve (Jarque–Bera ${figureText(jarqueBera)}, p-value ${pText(jarqueBeraP)}).`,
      ),
  ];
}

function forecastSection(result: StudyResult): Content {
  const { rows, chiSquare } = result.outliers;
  const furthest = rows
    .slice(0, MOST_OUTLIERS)
    .map(({ response, row, line, studentized, removed }) => [
      response,
      String(row),
      String(line),
      figureText(studentized, 3),
      removed ? "removed" : "kept",
    ]);
  return section(
    "The forecast",
    paragraph(`The data has ${splitText(result)}.`),
    Object.entries(result.regression).map(([name, regression]) => regressionPart(name, regression)),
    paragraph(
      `Outliers: ${outliersText(result)}.`,
      rows.length > MOST_OUTLIERS && ` These are the furthest ${MOST_OUTLIERS}.`,
    ),
    rows.length > 0 &&
      table({ head: ["Response", "Row", "Line", "Standard errors off", "In training"], rows: furthest }),
    chiSquare &&
      table({
        head: ["χ² test of the errors", "Before removal", "After removal"],
        rows: Object.entries(chiSquare).map(([name, { before, after }]) => [
          name,
          verdictText(before),
          verdictText(after),
        ]),
      }),
  );
}

async function quantileSection(result: LeoView): Promise<Content> {
  const all = Object.entries(result.errors);
  const shown = all.toSorted(([, a], [, b]) => (a.chiSquare?.p ?? 1) - (b.chiSquare?.p ?? 1)).slice(0, MOST_ENTRIES);
  const plots: Content[] = [];
  for (const [name, errors] of shown) {
    plots.push(await holdoutPlot(name, errors, isStudy(result)));
    if (isStudy(result)) plots.push(await normalPlot(name, errors, result.regression[name].residualStandardError));
  }
  return (
    all.length > 0 &&
    section(
      "Q–Q plots",
      all.length > shown.length &&
        note(`Of ${all.length}, these are the ${shown.length} that agree least with the held-out rows.`),
      isFolded(result) &&
        note(
          "With folds the same rows are on both sides, so held-out and training errors differ only where the fit is unsteady.",
        ),
      !isStudy(result) &&
        table({
          head: ["Random entry", "Shape (χ²)"],
          rows: shown.map(([name, { chiSquare }]) => [name, verdictText(chiSquare)]),
        }),
      plots,
    )
  );
}

export async function leoPage(title: string, result: LeoView): Promise<string> {
  const chosen = recommendedOf(result);
  const ofExport = (isStudy(result) && result.exportWarnings) || [];
  const warnings = result.warnings.filter((warning) => !ofExport.includes(warning));
  const range =
    chosen?.validated.predictionInterval && `In 95% of those cases it lies from ${rangeText(chosen.validated)}.`;
  return page({
    title,
    lead: chosen ? lead(result, chosen) : "There is no recommendation, because no candidate was finished.",
    warnings: result.message ? [result.message, ...warnings] : warnings,
    body: [
      chosen && paragraph([range, ...standingText(result)].filter(Boolean).join(" ")),
      isStudy(result) && result.description && note(result.description),
      chosen && [
        isStudy(result) && (await backtestSection(result)),
        rankingSection(result),
        isStudy(result) && stabilitySection(result),
        result.data && fidelitySection(result),
        await differenceSection(result),
        accuracySection(result),
      ],
      isStudy(result) && forecastSection(result),
      await quantileSection(result),
      ofExport.length > 0 &&
        section(
          "The exported models",
          ofExport.map((warning) => note(warning)),
        ),
      settingsNote(result.settings),
    ],
  });
}
