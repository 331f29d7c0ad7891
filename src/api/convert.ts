import { filesOf } from "../formats/common/input-files.js";
import { MOST_REALISATIONS } from "../formats/common/limits.js";
import { mpsText, smpsText } from "../formats/smps/write.js";
import { type Content, disk, LARGEST_FILE } from "../formats/text/index.js";
import { checkOptionNames } from "../job/checks.js";
import type { Sampling } from "../job/options.js";
import { setting } from "../methods/settings.js";
import { Unchecked } from "../model/building/unchecked.js";
import { StodecError } from "../model/errors.js";
import type { Model, Outcomes } from "../model/model.js";
import { checkExtensiveSize, extensiveForm } from "../model/rewriting/extensive.js";
import { relaxed } from "../model/rewriting/relax.js";
import { Warnings } from "../model/warnings.js";
import { replicationSample } from "../sampling/sampler.js";
import { checkModel } from "./arguments.js";
import { refuseWhole } from "./whole.js";

export interface ConvertOptions {
  /** A folder for the `.cor`, `.tim` and `.sto` files. It is created if need be. */
  to?: string | null;
  /** An MPS file for the extensive form. */
  extensive?: string | null;
  /** Write this many sampled scenarios: those of the first `saa` replication with the same seed and sampling. */
  samples?: number | null;
  seed?: number | null;
  sampling?: Sampling | null;
  relax?: boolean | null;
}

export interface ConvertResult {
  format: 1;
  files: string[];
  warnings: string[];
}

type File = readonly [path: string, content: Content];

/** Writes a model as clean SMPS, as its extensive form, or both. Either all the files are written, or none. */
export async function convert(model: Model, options: ConvertOptions): Promise<ConvertResult> {
  checkModel(model);
  checkOptionNames(options, ["to", "extensive", "samples", "seed", "sampling", "relax"], "convert");
  const [to, extensive] = (["to", "extensive"] as const).map((name) =>
    options[name] == null ? undefined : new Unchecked(options[name], name).path(),
  );
  if (to === undefined && extensive === undefined) {
    throw new StodecError("convert has nothing to write. Give `to`, a folder, or `extensive`, an MPS file.");
  }
  if (extensive !== undefined && /\.(lp|gz)$/i.test(extensive)) {
    throw new StodecError("the extensive form is written as plain MPS. End its name in .mps.", { file: extensive });
  }
  const warnings = new Warnings();
  const written = setting(options, "relax") ? relaxed(model) : model;
  const sample = drawSample(written, options, warnings);
  const files = to === undefined ? [] : await smpsFiles(written, sample, to, warnings);
  if (extensive !== undefined) files.push([extensive, mpsText(extensiveForm(written, sample), warnings)]);
  const paths = files.map(([path]) => path);
  await checkTargets(paths, filesOf(model));
  if (
    extensive !== undefined &&
    (to === undefined || disk.paths.resolve(disk.paths.dirname(extensive)) !== disk.paths.resolve(to))
  )
    await disk.checkWritable(extensive);
  if (to !== undefined) await disk.makeFolder(to);
  await disk.writeTogether(files);
  if (model.sense === "max") {
    warnings.add(
      "sense",
      "the model is a maximisation, and says so with OBJSENSE, which some solvers ignore. With CLP, put -max before -solve.",
    );
  }
  return { format: 1, files: paths, warnings: [...model.warnings, ...warnings.list()] };
}

/** About what one line of a stoch file takes. */
const LINE_BYTES = 45;

function drawSample(model: Model, options: ConvertOptions, warnings: Warnings): Outcomes | undefined {
  const count = setting(options, "samples");
  const draw = { seed: setting(options, "seed"), sampling: setting(options, "sampling") };
  if (count === null) {
    if (options.seed != null || options.sampling != null) {
      warnings.add("options", "--seed and --sampling have no effect without --samples.");
    }
    return undefined;
  }
  refuseWhole(model, "--samples");
  if (model.stages.length > 2) {
    const cause = `--samples needs two stages, and this model has ${model.stages.length}: sampled paths would let each stage see the future.`;
    throw new StodecError(`${cause} Leave it out to write the whole tree.`, model.stages[2].origin);
  }
  if (options.extensive != null) checkExtensiveSize(model, count);
  const most = Math.min(MOST_REALISATIONS, Math.floor(LARGEST_FILE / (LINE_BYTES * (model.random.length + 1))));
  if (options.to != null && count > most) {
    throw new StodecError(`${count} scenarios would pass the limits on a stoch file. Use --samples ${most} or fewer.`);
  }
  return replicationSample(model, draw, 0, count);
}

/** The model with the sample as its only source. */
function withSample(model: Model, { count, values, weights }: Outcomes): Model {
  if (model.random.length === 0) return model;
  const entries = Int32Array.from(model.random.keys());
  const probabilities = weights ?? new Float64Array(count).fill(1 / count);
  return { ...model, sources: [{ kind: "discrete", name: "SAMPLE", stage: 1, entries, probabilities, values }] };
}

async function smpsFiles(
  model: Model,
  sample: Outcomes | undefined,
  folder: string,
  warnings: Warnings,
): Promise<File[]> {
  const [core] = filesOf(model);
  const name = core
    ? disk.paths.basename(core).replace(/(\.[^.]*)?(\.gz)?$/i, "")
    : model.name.replace(/[^\p{L}\p{N}_-]+/gu, "_").slice(0, 60);
  const stem = disk.paths.join(folder, name || "model");
  const text = smpsText(sample ? withSample(model, sample) : model, warnings, sample !== undefined);
  const files: File[] = [
    [`${stem}.cor`, text.core],
    [`${stem}.tim`, text.time],
    [`${stem}.sto`, text.stoch],
  ];
  // An older file of symbols would give its names to the new columns.
  const symbols = `${stem}.cor.symbols`;
  if (text.symbols.length > 0 || (await disk.kindOfPath(symbols)) === "file") files.push([symbols, text.symbols]);
  return files;
}

async function checkTargets(paths: string[], inputs: string[]): Promise<void> {
  for (const [k, file] of paths.entries()) {
    for (const input of inputs) {
      if (!(await disk.isSameFile(file, input))) continue;
      throw new StodecError(
        "the model was read from this file, and convert never overwrites its input. Write elsewhere.",
        { file },
      );
    }
    for (const other of paths.slice(0, k)) {
      if (disk.paths.resolve(other) !== disk.paths.resolve(file) && !(await disk.isSameFile(other, file))) continue;
      throw new StodecError("two of the outputs would go to this file. Choose another name.", { file });
    }
  }
}
