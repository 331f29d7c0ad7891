import { disk, writeWhole } from "../formats/text/index.js";
import { resolveStudy, type StudyOptions } from "../leo/options.js";
import type { Backtest, StudyResult } from "../leo/result.js";
import { Runner } from "../leo/runner.js";
import type { Study, StudyFile } from "../leo/schema.js";
import { StodecError } from "../model/errors.js";
import { rethrowExplained } from "../run/platform.js";
import { withoutNulls } from "./arguments.js";
import { convert } from "./convert.js";
import { withBackend, withoutBackend } from "./solve.js";
import { solverOn } from "./solver.js";

async function checkBacktestPath(path: string, { data, core, time }: Study, others: unknown[]): Promise<void> {
  for (const input of [data, core, time, ...others]) {
    if (typeof input === "string" && (await disk.isSameFile(path, input)))
      throw new StodecError(`--backtest would overwrite ${input}, which this study reads. Choose another name.`);
  }
  await disk.checkWritable(path);
}

/** Leaves the saving of the backtest to its caller. */
export async function studyWithBacktest(
  source: string | StudyFile,
  options: StudyOptions,
): Promise<{ result: StudyResult; backtest: Backtest }> {
  const settings = resolveStudy(withoutBackend(withoutNulls(options)));
  const [{ loadStudy, readStudy }, { candidateModels, fitStudy, regressionModels, runStudy }] = await Promise.all([
    import("../leo/table/load.js"),
    import("../leo/study.js"),
  ]);
  const read = await readStudy(source);
  if (options.backtest != null) await checkBacktestPath(options.backtest, read, [source, options.context]);
  const fitted = fitStudy(await loadStudy(read, settings.relax, options.context ?? undefined), settings.seed);

  // Before the solving, so that a bad path costs no time and a model that fails can be looked at.
  const exported: string[] = [];
  const ofExport = new Set<string>();
  for (const [name, model] of options.export == null ? [] : candidateModels(fitted, settings)) {
    const written = await convert(model, { to: disk.paths.join(options.export ?? "", name.replace(/[/ ]/g, "-")) });
    exported.push(...written.files);
    for (const warning of written.warnings) ofExport.add(warning);
  }
  const subject = { command: "study", models: () => regressionModels(fitted), settings: () => settings };
  const { result, backtest, warnings } = await withBackend(options, subject, async (backend) => {
    const solver = solverOn(backend, { signal: options.signal, timeLimit: settings.timeLimit });
    const studied = await runStudy(fitted, settings, new Runner(solver, options));
    return { ...studied, warnings: studied.result.warnings };
  }).catch(rethrowExplained);
  const files = options.export != null && { exported, exportWarnings: [...ofExport] };
  return { result: { ...result, warnings: [...warnings, ...ofExport], ...files }, backtest };
}

/**
 * Goes from a data table to a validated decision. `source` is the path of a study file, or its content, in which case
 * paths are relative to the working folder.
 */
export async function study(source: string | StudyFile, options: StudyOptions = {}): Promise<StudyResult> {
  const { result, backtest } = await studyWithBacktest(source, options);
  if (options.backtest != null)
    await writeWhole(options.backtest, (await import("../report/leo/csv.js")).backtestCsv(backtest));
  return result;
}
