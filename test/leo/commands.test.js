import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { study } from "../../dist/index.js";
import { generatedFiles } from "../../scripts/leo-examples.js";
import { example, stodec, stodecJson } from "../support/cli.js";
import { scratchFolder } from "../support/scratch.js";
import { root } from "../support/shared.js";
import { byName, editedStudy, leoExample } from "./support.js";

it("prints and saves what the library returns, from a table in any dress", async () => {
  const german = (text) =>
    Buffer.from(
      `\ufeff${text.replaceAll(",", ";").replaceAll(".", ",").replace("sales", " SALES").replaceAll("\n", "\r\n")}`,
      "utf16le",
    );
  const changes = { validation: { trainRows: 100 } };
  const file = editedStudy("wyndor", changes, { "advertising.csv": german });
  const output = join(dirname(file), "result.json");
  const printed = await stodecJson("study", file, "--seed", "4", "--replications", "3", "--output", output);
  expect(JSON.parse(readFileSync(output, "utf8"))).toEqual(printed);
  expect({
    ...(await study(editedStudy("wyndor", changes), { seed: 4, replications: 3 })),
    seconds: printed.seconds,
  }).toEqual(printed);
});

it("ends with one message and code 2 for a bad study, and never writes over an input", async () => {
  const file = editedStudy("wyndor", { folds: 3 });
  expect(await stodec("study", file)).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringMatching(/^[^\n]*unknown key "folds"[^\n]*\n[^\n]*\n$/),
  });
  const good = editedStudy("wyndor");
  expect(await stodec("study", good, "--output", good)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("would overwrite"),
  });
  expect(await stodec("study")).toMatchObject({ code: 2, stderr: expect.stringContaining("Name a study file") });
});

it("ends with code 4 at the time limit, and still writes the page", async () => {
  const report = join(scratchFolder(), "late.html");
  const { code, stdout } = await stodec("study", leoExample("wyndor"), "--time-limit", "0.001", "--report", report);
  expect([code, stdout]).toEqual([4, expect.stringContaining("The time limit was reached")]);
  expect(readFileSync(report, "utf8")).toContain("There is no recommendation");
});

it("validates a saved result of solve beside someone else's decision", async () => {
  const [plan, guess] = ["plan.json", "guess.csv"].map((name) => join(scratchFolder(), name));
  await stodecJson("solve", example("newsvendor"), "--method", "sd", "--replications", "3", "--output", plan);
  writeFileSync(guess, "ORDER,60\n");
  const result = await stodecJson("validate", example("newsvendor"), "--decision", guess, "--decision", plan);
  expect(result).toMatchObject({
    recommended: "plan.json",
    kruskalWallis: [{ a: "guess.csv", b: "plan.json", rejected: true }],
  });
  expect(byName(result)["plan.json"].optimality.replications).toBe(3);
  expect(await stodec("validate", example("newsvendor"), "--decision", plan, plan)).toMatchObject({ code: 2 });
});

it("ships the data and the JSON Schema that the script generates", () => {
  for (const [path, text] of Object.entries(generatedFiles())) {
    const shipped = readFileSync(join(root, path), "utf8");
    if (path.endsWith(".json")) expect(JSON.parse(shipped)).toEqual(JSON.parse(text));
    else expect(shipped).toBe(text);
  }
  for (const name of ["wyndor", "inventory", "bakery"]) {
    expect(existsSync(leoExample(name, JSON.parse(readFileSync(leoExample(name), "utf8")).$schema))).toBe(true);
  }
});
