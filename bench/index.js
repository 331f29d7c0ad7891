// `npm run bench -- [FOLDER] [options]`: each figure as a ratio within one run. Progress goes to standard error, and
// the table to standard output. A missed target is only reported; a wrong answer or a failed run gives exit code 1.
import { existsSync, statSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { resolve } from "node:path";
import yargs from "yargs";
import { argmax } from "./sections/argmax.js";
import { evaluation } from "./sections/evaluation.js";
import { finerGap, gap, sample } from "./sections/extensive.js";
import { pivots } from "./sections/pivots.js";
import { replication, threads } from "./sections/replications.js";
import { resolves } from "./sections/resolves.js";
import { outcomes, rows } from "./sections/scaling.js";
import { startUp } from "./sections/start-up.js";
import { casesIn } from "./support/cases.js";
import { inProject, mustRun } from "./support/processes.js";
import { Session } from "./support/session.js";
import { duration, markdownRow, printTable } from "./support/table.js";

/** A stand-alone benchmark has a process of its own, so that this one's memory is not counted in its figures. */
const script = (name) => async (session) => {
  const { extra } = await mustRun(process.execPath, [
    inProject("bench/support/script.js"),
    name,
    session.options.folder,
  ]);
  return JSON.parse(extra);
};

const FOR_EACH_MODEL = { sample, replication, resolves, evaluation, threads, gap, "finer-gap": finerGap, outcomes };
const ONCE = { rows, pivots, argmax, "start-up": startUp };
const SCRIPTS = ["reading", "leo", "long-runs", "models"].filter((name) => existsSync(inProject(`bench/${name}.js`)));
const USUAL = Object.keys({ ...FOR_EACH_MODEL, ...ONCE });
/** Without a folder, the run is meant to be short. */
const QUICK = USUAL.filter((name) => name !== "rows" && name !== "finer-gap");

function refuse(message) {
  console.error(message);
  process.exit(2);
}

function parseOptions() {
  const list = (text) => [text].flat().flatMap((each) => each.split(","));
  const names = (describe) => ({ type: "string", requiresArg: true, coerce: list, describe });
  const amount = (name, describe, more) => ({
    [name]: {
      type: "number",
      requiresArg: true,
      describe,
      coerce: (value) => (value > 0 ? value : refuse(`--${name} takes one number above 0.`)),
      ...more,
    },
  });
  const { _: folders, ...options } = yargs(process.argv.slice(2))
    .usage("npm run bench -- [FOLDER] [options]\n\nFOLDER holds one folder for each model; smps-examples unless given.")
    .options({
      only: { ...names("The sections to run, with commas between"), choices: [...USUAL, ...SCRIPTS] },
      model: names("The models' folders, with commas between. Unless given: 20, ssn, storm and ssn_rc1, or else all"),
      ...amount("peer-limit", "Seconds after which a peer is cut off, and its ratio is a limit", { default: 600 }),
      ...amount("peer-ratio", "Also cut a peer off once it has taken this many times as long on the same sample"),
      ...amount("gap-limit", "Seconds after which a run with --gap is stopped", { default: 600 }),
      ...amount("repeats", "Take the quickest of this many runs of whatever is short", { default: 3 }),
      ...amount("samples", "Outcomes in each sample, in place of the sizes that have targets"),
      "every-setting": { type: "boolean", describe: "Race each setting of the peers, not only the best of a trial" },
    })
    .epilogue(`These run only when named: ${SCRIPTS.join(", ")}; and without a folder, rows and finer-gap.`)
    .epilogue("bench/accuracy.js and bench/coverage.js check answers, not times, and are run on their own.")
    .demandCommand(0, 1, "", "Give one folder, and choose among its models with --model.")
    .strictOptions()
    .version(false)
    .wrap(null)
    .fail((message) => refuse(`${message}\nSee \`npm run bench -- --help\`.`))
    .parse();
  // npm runs a script in the project's folder, wherever it was called from.
  const folder = resolve(process.env.INIT_CWD ?? "", `${folders[0] ?? inProject("smps-examples")}`);
  return { ...options, folder, only: options.only ?? (folders.length > 0 ? USUAL : QUICK) };
}

async function plannedWork(session) {
  const { only, folder, model } = session.options;
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) refuse(`${folder} is not a folder.`);
  const needsModels = only.some((name) => name in FOR_EACH_MODEL);
  const cases = await casesIn(folder, model).catch((error) => refuse(error.message));
  if (needsModels && cases.length === 0)
    refuse(`No folder in ${folder} holds a two-stage model that is large enough to time.`);
  return only.flatMap((name) => {
    if (!(name in FOR_EACH_MODEL)) return [[name, () => (ONCE[name] ?? script(name))(session)]];
    const taken = cases.filter(({ sections }) => sections?.includes(name) ?? true);
    return taken.map((item) => [`${name} on ${item.name}`, () => FOR_EACH_MODEL[name](session, item)]);
  });
}

for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(130));
const session = new Session(parseOptions());
const table = [];
for (const [title, measure] of await plannedWork(session)) {
  const started = performance.now();
  try {
    const found = await measure();
    const seconds = duration((performance.now() - started) / 1000);
    if (found.length > 0) console.error([`Measured ${title} in ${seconds}:`, ...found.map(markdownRow)].join("\n"));
    else console.error(`No figure for ${title}.`);
    table.push(...found);
  } catch (error) {
    session.note(`Failed: ${title}: ${error.message}`);
    process.exitCode = 1;
  }
}
console.error();
printTable(table);
console.log(`\nNode ${process.versions.node} on ${availableParallelism()} cores of ${cpus()[0]?.model ?? "a CPU"}.\n`);
for (const note of session.notes) console.log(`- ${note}`);
