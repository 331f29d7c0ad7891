import { disk } from "../formats/text/index.js";
import { resolveStudy, type StudyOptions } from "../leo/options.js";
import type { StudyResult } from "../leo/result.js";
import { Runner } from "../leo/runner.js";
import type { StudyFile } from "../leo/schema.js";
import { rethrowExplained } from "../run/platform.js";
import { withoutNulls } from "./arguments.js";
import { convert } from "./convert.js";
import { withBackend, withoutBackend } from "./solve.js";
import { solverOn } from "./solver.js";

/**
 * Goes from a data table to a validated decision. `source` is the path of a study file, or its content, in which case
 * paths are relative to the working folder.
 */
export async function study(source: string | StudyFile, options: StudyOptions = {}): Promise<StudyResult> {
  const settings = resolveStudy(withoutBackend(withoutNulls(options)));
  const [{ loadStudy, readStudy }, { candidateModels, fitStudy, runStudy }] = await Promise.all([
    import("../leo/table/load.js"),
    import("../leo/study.js"),
  ]);
  const fitted = fitStudy(await loadStudy(await readStudy(source), settings.relax), settings.seed);
  const models = () => candidateModels(fitted).map(([, model]) => model);
  const solveAll = () =>
    withBackend(options, { command: "study", models, settings: () => settings }, (backend) => {
      const solver = solverOn(backend, { signal: options.signal, timeLimit: settings.timeLimit });
      return runStudy(fitted, settings, new Runner(solver, options));
    }).catch(rethrowExplained);
  if (options.export == null) return solveAll();

  // Before the solving, so that a bad path costs no time and a model that fails can be looked at.
  const exported: string[] = [];
  const warnings = new Set<string>();
  for (const [name, model] of candidateModels(fitted)) {
    const written = await convert(model, { to: disk.paths.join(options.export, name.replace("/", "-")) });
    exported.push(...written.files);
    for (const warning of written.warnings) warnings.add(warning);
  }
  const result = await solveAll();
  return { ...result, warnings: [...result.warnings, ...warnings], exported };
}
