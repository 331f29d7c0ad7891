// What users wrote or stored with a release works in this build. Only the public interface is used here.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { evaluate, readDecision, readSmps, study, validate } from "../../dist/index.js";
import { bin, start } from "../support/cli.js";
import { scratchFolder } from "../support/scratch.js";
import { root } from "../support/shared.js";
import { RESULTS } from "./commands.js";
import { copied, RELEASES, readJson } from "./support.js";

const typeOf = (value) => (Array.isArray(value) ? "array" : typeof value);

/** Each field as "path: type". A list's items share one path, and `null` says nothing of a type. */
function fieldsOf(value, path = "result") {
  if (value === null) return [path];
  const parts = typeof value === "object" ? Object.entries(value) : [];
  const inner = parts.flatMap(([key, part]) => fieldsOf(part, Array.isArray(value) ? `${path}[]` : `${path}.${key}`));
  // Whether there is anything to remark on may change.
  return [path, `${path}: ${typeOf(value)}`, ...(/warnings$/.test(path) ? [] : inner)];
}

describe.each(RELEASES)("release $name", ({ folder }) => {
  const cwd = copied(folder, mkdtempSync(join(tmpdir(), "stodec-")));
  afterAll(() => rmSync(cwd, { recursive: true }));
  const stodec = (...words) => start(process.execPath, [bin, ...words], { cwd }).ended;
  const results = readdirSync(join(folder, "results")).filter((name) => name.endsWith(".json"));

  it.each(results)("the command behind %s runs, and gives every field with its type", async (name) => {
    const { code, stdout, stderr } = await stodec(...RESULTS[name.slice(0, -5)].split(" "), "--json");
    expect(code, stderr).toBe(0);
    const fields = new Set(fieldsOf(JSON.parse(stdout)));
    expect([...new Set(fieldsOf(readJson(folder, "results", name)))].filter((field) => !fields.has(field))).toEqual([]);
  });

  it.each(Object.entries(readJson(folder, "flags.json")))("%s has every flag", async (command, flags) => {
    const { stdout } = await stodec(command, "--help");
    expect(stdout.match(/--[\w-]+/g)).toEqual(expect.arrayContaining(flags));
  });

  it.each([
    ["solve-exact.json", "farmer"],
    ["solve-mean.json", "newsvendor"],
    ["solve-sd.json", "newsvendor"],
    ["solve-saa.json", "newsvendor"],
    ["evaluate.json", "newsvendor"],
  ])("%s serves as a decision, from its file or parsed", async (name, modelName) => {
    const model = await readSmps(join(folder, "models", modelName));
    const stored = readJson(folder, "results", name);
    expect(await readDecision(join(folder, "results", name))).toEqual(stored.decision);
    expect((await evaluate(model, stored, { samples: 100, threads: 1 })).decision).toEqual(stored.decision);
    await expect(validate(model, [stored], { samples: 20, threads: 1 })).resolves.toMatchObject({ format: 1 });
  });

  it("a decision saved as CSV costs what Birge and Louveaux give", async () => {
    const decision = await readDecision(join(folder, "results", "farmer.csv"));
    const { objective } = await evaluate(await readSmps(join(folder, "models", "farmer")), decision);
    expect(objective.mean).toBeCloseTo(-108_390, 2);
  });

  it.each(["study.json", "every-key.json"])("the study file inventory/%s runs", async (name) => {
    const options = { tolerance: "loose", replications: 2, samples: 30, evalSamples: 200, threads: 1 };
    const { candidates } = await study(join(folder, "studies", "inventory", name), options);
    expect(candidates.length).toBeGreaterThan(1);
  });

  it("a program that uses every export compiles and runs", async () => {
    const project = scratchFolder();
    mkdirSync(join(project, "node_modules"));
    symlinkSync(root, join(project, "node_modules", "stodec"), "junction");
    symlinkSync(join(root, "node_modules", "@types"), join(project, "node_modules", "@types"), "junction");
    copied(join(folder, "program.ts"), join(project, "program.mts"));
    const compilerOptions = { strict: true, target: "ES2022", module: "NodeNext", types: ["node"], skipLibCheck: true };
    writeFileSync(join(project, "tsconfig.json"), JSON.stringify({ compilerOptions, files: ["program.mts"] }));
    const node = (...words) => start(process.execPath, words, { cwd: project }).ended;
    expect(await node(join(root, "node_modules", "typescript", "bin", "tsc"))).toMatchObject({ code: 0, stdout: "" });
    expect(await node("program.mjs", folder, project)).toMatchObject({ code: 0, stdout: "done\n", stderr: "" });
  });
});
