// What the sections of one run share: its options, a temporary folder, its notes, and measurements made only once.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fastestOf, stodec } from "./processes.js";

/** The least evaluation, for runs that time the solving. */
const BARE = ["--eval-samples", 16];

export class Session {
  notes = new Set();
  #known = new Map();
  #folder = mkdtempSync(join(tmpdir(), "stodec-bench-"));

  constructor(options) {
    this.options = options;
    process.on("exit", () => rmSync(this.#folder, { recursive: true, force: true }));
  }

  temporary(name) {
    return join(this.#folder, name);
  }

  note(text) {
    if (!this.notes.has(text)) console.error(text);
    this.notes.add(text);
  }

  once(key, work) {
    if (!this.#known.has(key)) this.#known.set(key, work());
    return this.#known.get(key);
  }

  fastest(measure) {
    return fastestOf(this.options.repeats, measure);
  }

  #solve(path, words) {
    const all = ["solve", path, ...words, ...BARE];
    return this.once(all.join(" "), () => this.fastest(() => stodec(all)));
  }

  /** One sample, solved to a proven gap of 1e-4. */
  saa(path, samples, threads = 1) {
    const words = ["--method", "saa", "--samples", samples, "--optimality", 1e-4];
    return this.#solve(path, [...words, "--replications", 1, "--threads", threads]);
  }

  /** SD at nominal tolerance. */
  sd(path, { replications = 10, threads = 1 } = {}) {
    return this.#solve(path, ["--method", "sd", "--replications", replications, "--threads", threads]);
  }

  /** A good decision: that of one replication. */
  decision(path) {
    const words = ["solve", path, "--method", "sd", "--replications", 1, ...BARE];
    return this.once(`decision ${path}`, async () => (await stodec(words)).result.decision);
  }
}
