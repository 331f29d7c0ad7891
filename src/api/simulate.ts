import { readHeld } from "../formats/scenario-table/held.js";
import type { TableOptions } from "../formats/tables/request.js";
import { type Content, disk, readText, writeWhole } from "../formats/text/index.js";
import type { RunOptions } from "../job/options.js";
import type { SimulateResult } from "../methods/sddp/simulate.js";
import type { Path } from "../methods/sddp/tasks.js";
import { checkRunOptions, resolveSettings, setting } from "../methods/settings.js";
import { Unchecked } from "../model/building/unchecked.js";
import { StodecError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { inFull } from "../model/words.js";
import { Backend } from "../run/backend.js";
import { asRead, withoutNulls } from "./arguments.js";
import { runJob } from "./job.js";
import { refuseWhole } from "./whole.js";

export interface SimulateOptions
  extends TableOptions,
    Pick<RunOptions, "seed" | "threads" | "timeLimit" | "signal" | "onProgress"> {
  /** The path of the file that `solve` saved. */
  policy: string;
  /** The number of fresh paths; 1000 unless given. */
  samples?: number | null;
  /** The path of a table with a row for each of the user's own paths, in place of fresh ones. */
  data?: string | null;
  /** The path of a CSV file in which to save every column's value on every path. */
  recourse?: string | null;
}

const OPTIONS = ["policy", "samples", "data", "recourse", "seed", "threads", "timeLimit", "missing", "decimal"];
const DEFAULT_PATHS = 1000;
/** Every path is held until the run ends. */
const MOST = { paths: 1_000_000, values: 100_000_000 };

async function pathsCsv({ columns, stages }: Model, paths: readonly Path[]): Promise<Content> {
  async function* records() {
    for (const [at, { values }] of paths.entries()) {
      for (const [j, { name, stage }] of columns.entries())
        if (!Number.isNaN(values[j])) yield { path: at + 1, stage: stages[stage].name, name, value: values[j] + 0 };
    }
  }
  return (await import("../report/csv.js")).csvChunks(["path", "stage", "name", "value"], records());
}

async function run(given: Model, options: SimulateOptions): Promise<SimulateResult> {
  checkRunOptions(options, OPTIONS, "simulate");
  refuseWhole(given, "simulate");
  const pathOf = (name: "policy" | "data" | "recourse") => new Unchecked(options[name], `options.${name}`).path();
  const [file, data, recourse] = [
    pathOf("policy"),
    options.data && pathOf("data"),
    options.recourse && pathOf("recourse"),
  ];
  if (data && options.samples !== undefined)
    throw new StodecError("--samples and --data both say which paths to run. Give one of them.");
  const samples = setting(options, "samples") ?? DEFAULT_PATHS;
  const most = Math.min(
    MOST.paths,
    Math.floor(MOST.values / (recourse ? given.columns.length : 25 * given.stages.length)),
  );
  if (samples > most && !data)
    throw new StodecError(`--samples can be at most ${inFull(most)} here, since every path is kept.`);
  if (recourse) await disk.checkWritable(recourse);
  const [{ readPolicy }, { pathsIn, simulateJob }] = await Promise.all([
    import("../methods/sddp/policy-file.js"),
    import("../methods/sddp/simulate.js"),
  ]);
  const { model, cuts } = await readPolicy(given, await readText(file), file);
  const relax = model !== given;
  const warnings = [
    ...given.warnings,
    ...(relax ? ["The policy was made with --relax, so integrality is dropped here too."] : []),
  ];
  const table = data ? await readHeld(model, data, options) : undefined;
  const own = data && table ? pathsIn(model, table, data) : undefined;
  warnings.push(...(table?.warnings ?? []));
  const settings = resolveSettings({ seed: options.seed, timeLimit: options.timeLimit, relax });
  const { result, paths, seconds } = await runJob(
    Backend.plain,
    { model, settings, warnings, engine: "core" },
    options,
    (job) => simulateJob(job, { policy: cuts, samples, given: own, keepsAll: Boolean(recourse) }),
  );
  if (recourse) await writeWhole(recourse, await pathsCsv(model, paths));
  return { ...result, seconds };
}

/** Runs a policy that `solve` saved, on fresh paths or on the rows of a table. */
export function simulate(model: Model, options: SimulateOptions): Promise<SimulateResult> {
  return asRead(model, withoutNulls(options), (rest) => run(model, rest), true);
}
