// The machine's limits: the command runs within them, or names the one that stopped it.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { machineFault } from "../../src/run/node/machine-faults.js";
import { bin, example, start } from "../support/cli.js";
import { scratchFolder } from "../support/scratch.js";
import { root } from "../support/shared.js";

/** From Birge and Louveaux. */
const FARMER = -108_390;
const BY_HIGHS = ["solve", example("farmer"), "--engine", "highs", "--threads", "4", "--json"];

const limited = (kib, ...words) =>
  start("bash", ["-c", `ulimit -v ${kib}; exec "$@"`, "bash", process.execPath, ...words]);

function expectFarmer({ code, stdout, stderr }) {
  expect(code, stderr).toBe(0);
  expect(JSON.parse(stdout).objective.mean).toBeCloseTo(FARMER, 4);
}

describe.runIf(process.platform === "linux")("under a limit on address space", () => {
  it("the core solves", async () => expectFarmer(await limited(8e6, bin, "solve", example("farmer"), "--json").ended));

  it("HiGHS solves in threads", async () => expectFarmer(await limited(8e6, bin, ...BY_HIGHS).ended));

  it("a model that does not fit is told the limit", async () => {
    const words = ["--method", "saa", "--samples", "1000000", "--replications", "1", "--quiet"];
    const { code, stderr } = await limited(12e5, bin, "solve", example("network"), ...words).ended;
    expect(code).toBe(2);
    expect(stderr).toMatch(/ulimit -v 1200000\)\. Raise that limit/);
  });

  it.each([
    ["SIGTERM", { code: 130, stdout: expect.stringContaining('"interrupted"') }],
    // The streams close only once the second process has ended too.
    ["SIGKILL", { signal: "SIGKILL", stdout: "" }],
  ])("%s reaches the work", async (signal, ending) => {
    const words = ["--replications", "5000", "--threads", "1", "--json"];
    const { child, ended } = limited(8e6, bin, "solve", example("network"), ...words);
    await once(child.stderr, "data");
    child.kill(signal);
    expect(await ended).toMatchObject(ending);
  });

  it("the library names a flag, and solves with it", async () => {
    const program = `
      const { readSmps, solve } = await import(${JSON.stringify(join(root, "dist", "index.js"))});
      const result = solve(await readSmps(${JSON.stringify(example("farmer"))}), { threads: 1 });
      console.log(await result.then(JSON.stringify, String));`;
    const run = (...flags) => limited(8e6, ...flags, "--input-type=module", "-e", program).ended;
    const [, flag] = /^StodecError: .*ulimit -v 8000000.* with (--\S+)/.exec((await run()).stdout);
    expectFarmer(await run(flag));
  });
});

/** Runs the command with every thread under these limits. */
function withThreadLimits(resourceLimits, words) {
  const preload = join(scratchFolder(), "limits.cjs");
  writeFileSync(
    preload,
    `const threads = require("node:worker_threads");
    threads.Worker = class extends threads.Worker {
      constructor(file, options) { super(file, { ...options, resourceLimits: ${JSON.stringify(resourceLimits)} }); }
    };`,
  );
  return start(process.execPath, ["--require", preload, bin, ...words]).ended;
}

it("works on the main thread where no other can start", async () => {
  expectFarmer(await withThreadLimits({ stackSizeMb: 1e9 }, BY_HIGHS));
});

it("says that a thread ran out of heap", async () => {
  const words = ["solve", example("network"), "--method", "saa", "--engine", "highs", "--samples", "300", "--quiet"];
  const { code, stderr } = await withThreadLimits({ maxOldGenerationSizeMb: 8 }, [...words, "--threads", "1"]);
  expect(code).toBe(2);
  expect(stderr).toMatch(/^A thread ran out of JavaScript heap.*--max-old-space-size/);
});

it("explains a failed allocation, and no other error", () => {
  expect(machineFault(new RangeError("Array buffer allocation failed")).message).toMatch(/memory/i);
  const bug = new RangeError("Invalid array length");
  expect(machineFault(bug)).toBe(bug);
});
