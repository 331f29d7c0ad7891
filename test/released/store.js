// Stores what a release writes: node test/released/store.js BUILT_CHECKOUT FOLDER
//
// FOLDER already holds the models/ and studies/ to run. Once stored, it is never edited.
import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { CHECKPOINTS, INTERRUPTED, RESULTS } from "./commands.js";

const [release, folder] = process.argv.slice(2).map((path) => resolve(path));
const { readSmps, solve, study } = await import(pathToFileURL(join(release, "dist", "index.js")));
const stodec = (...words) => execFileSync(process.execPath, [join(release, "dist", "cli", "main.js"), ...words]);
const save = (path, value) => writeFileSync(path, `${JSON.stringify(value)}\n`);

const scratch = mkdtempSync(join(tmpdir(), "stodec-"));
cpSync(folder, scratch, { recursive: true });
process.chdir(scratch);
for (const name of ["results", "checkpoints"]) mkdirSync(name);

const flags = {};
for (const [name, command] of Object.entries(RESULTS)) {
  writeFileSync(`results/${name}.json`, stodec(...command.split(" "), "--json"));
}
for (const [, command] of String(stodec("--help")).matchAll(/^ {2}stodec (\w+) .* {2}[A-Z]/gm)) {
  flags[command] = String(stodec(command, "--help")).match(/(?<=^ {2}(?: {4}|-\w, ))--[\w-]+/gm);
}
save("flags.json", flags);

for (const [name, [source, given]] of Object.entries(CHECKPOINTS)) {
  const run = async (options) =>
    source.endsWith(".json") ? study(source, options) : solve(await readSmps(source), options);
  const result = await run({ ...given, threads: 1, checkpoint: `checkpoints/${name}` });
  if (!source.endsWith(".json")) save(`checkpoints/${name}.json`, result);
  if (!INTERRUPTED.includes(name)) continue;
  const stop = new AbortController();
  const onProgress = ({ phase, done }) => phase === "replications" && done >= 2 && stop.abort();
  await run({ ...given, threads: 1, checkpoint: `checkpoints/${name}-part`, signal: stop.signal, onProgress });
}

// Any part of a checkpoint is a checkpoint, so a study's long lists of prices can be left out.
const filter = (path) => !path.endsWith(".task") || statSync(path).size < 20_000;
for (const name of ["results", "checkpoints", "flags.json"])
  cpSync(name, join(folder, name), { recursive: true, filter });
rmSync(scratch, { recursive: true });
