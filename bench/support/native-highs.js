// Races native HiGHS, and CLP, on one whole LP. Times are CPU seconds on one thread, reading included.
import { join } from "node:path";
import { run, succeeds } from "./processes.js";
import { duration } from "./table.js";

/** Relative room for the peers' own tolerances. */
const AGREEMENT = 1e-5;

async function highs({ folder, python }, file, solver, limit) {
  const { code, stdout, stderr } = await run(python, [join(folder, "native-highs.py"), file, solver, String(limit)]);
  if (code !== 0) throw new Error(`native HiGHS did not run: ${stderr.trim().split("\n").at(-1)}`);
  const { status, objective, seconds } = JSON.parse(stdout);
  const isCutOff = /limit/i.test(status);
  return { title: `HiGHS, ${solver}`, seconds, isCutOff, optimum: isCutOff ? undefined : objective };
}

async function clp(file, limit) {
  const { stdout, isCutOff, seconds } = await run("clp", [file, "-solve"], limit);
  const optimum = /^Optimal objective (\S+)/m.exec(stdout)?.[1];
  return isCutOff || optimum ? [{ title: "CLP", seconds, isCutOff, optimum: optimum && Number(optimum) }] : [];
}

/**
 * The quicker of HiGHS's two methods, and a `note` on every run. A run is cut off at `limit`, or once it has lost.
 * An optimum must lie between the two `ends` that stodec proved.
 */
export async function raceNative(options, file, ends, limit) {
  const interior = await highs(options, file, "ipm", limit);
  const simplex = await highs(options, file, "simplex", Math.min(limit, interior.seconds));
  const best = simplex.isCutOff ? interior : simplex;
  const racesClp = file.endsWith(".mps") && (await succeeds("clp", ["-quit"]));
  const all = [interior, simplex, ...(racesClp ? await clp(file, Math.min(limit, best.seconds)) : [])];
  for (const { title, optimum } of all.filter(({ optimum }) => optimum !== undefined)) {
    const room = AGREEMENT * Math.abs(optimum);
    if (optimum >= Math.min(...ends) - room && optimum <= Math.max(...ends) + room) continue;
    throw new Error(`${title} finds ${optimum}, but stodec puts the optimum between ${ends.join(" and ")}`);
  }
  const texts = all.map(
    ({ title, seconds, isCutOff }) => `${title} ${isCutOff ? "cut off at " : ""}${duration(seconds)}`,
  );
  return { ...best, note: texts.join("; ") };
}
