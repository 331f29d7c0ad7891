// Runs and times whole processes, start-up included.
import { spawn } from "node:child_process";
import { fileURLToPath } from "node:url";

export const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const COMMAND = inProject("dist/cli/main.js");

const running = new Set();
process.on("exit", () => {
  for (const child of running) child.kill("SIGKILL");
});

/** A process that is still running after `limit` seconds is ended, and `isCutOff`. `extra` is its descriptor 3. */
export function run(command, words, limit = Infinity) {
  return new Promise((resolve, reject) => {
    const started = performance.now();
    const child = spawn(command, words, { stdio: ["ignore", "pipe", "pipe", "pipe"] });
    const timer = limit < Infinity ? setTimeout(() => child.kill("SIGKILL"), 1000 * limit) : undefined;
    const texts = ["", "", ""];
    running.add(child);
    for (const k of texts.keys()) {
      child.stdio[k + 1].setEncoding("utf8").on("data", (piece) => {
        texts[k] += piece;
      });
    }
    child.on("error", reject).on("close", (code) => {
      const seconds = (performance.now() - started) / 1000;
      const [stdout, stderr, extra] = texts;
      clearTimeout(timer);
      running.delete(child);
      resolve({ code, seconds, isCutOff: code !== 0 && child.killed, stdout, stderr, extra });
    });
  });
}

/** As `run`, for a process that must end with one of `codes`. */
export async function mustRun(command, words, codes = [0]) {
  const ended = await run(command, words);
  if (codes.includes(ended.code)) return ended;
  throw new Error(`\`${[command, ...words].join(" ")}\` ended with ${ended.code}: ${ended.stderr.trim()}`);
}

/** Whether the command is installed and ends well. */
export const succeeds = (command, words) =>
  run(command, words).then(
    ({ code }) => code === 0,
    () => false,
  );

/** The command's `seconds` by the clock and of `cpu`, its `peak` of memory in bytes, and the `result` that it prints as JSON. */
export async function stodec(words, codes = [0]) {
  const node = ["--require", inProject("bench/support/peak.cjs"), COMMAND];
  const { seconds, stdout, extra } = await mustRun(process.execPath, [...node, ...words.map(String), "--json"], codes);
  return { seconds, ...JSON.parse(extra), result: JSON.parse(stdout) };
}

/** Work is not repeated once it has taken this many seconds in all. */
const ENOUGH_SECONDS = 5;

/** The measurement with the least `seconds` of up to `repeats`. */
export async function fastestOf(repeats, measure) {
  let best = await measure();
  for (let count = 1, spent = best.seconds; count < repeats && spent < ENOUGH_SECONDS && !best.isCutOff; count++) {
    const next = await measure();
    spent += next.seconds;
    if (next.seconds < best.seconds) best = next;
  }
  return best;
}
