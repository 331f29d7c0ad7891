import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { COMMANDS } from "../../src/cli/commands/list.js";
import { parseWords } from "../../src/cli/parse.js";
import { bin, example, start, stodec } from "../support/cli.js";
import { root } from "../support/shared.js";

const farmer = example("farmer");

it("prints the package's version without loading any dependency", async () => {
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const env = { ...process.env, NODE_DEBUG: "esm,module" };
  const { code, stdout, stderr } = await start(process.execPath, [bin, "--version"], { env }).ended;
  expect({ code, stdout }).toEqual({ code: 0, stdout: `${version}\n` });
  expect(stderr).toContain("version.js");
  expect(stderr).not.toMatch(/yargs|program\.js/);
});

it("lists every command in its help", async () => {
  const { code, stdout } = await stodec("--help");
  expect(code).toBe(0);
  for (const { name } of COMMANDS) expect(stdout).toContain(`stodec ${name} `);
});

it.each(COMMANDS)("gives examples for $name that its own parser accepts", async (command) => {
  const { text } = await parseWords([command.name, "--help"], COMMANDS);
  expect(command.examples.length).toBeGreaterThan(0);
  for (const [words] of command.examples) {
    expect(text).toContain(`stodec ${command.name} ${words.split(" ")[0]}`);
    expect(await parseWords([command.name, ...words.split(" ")], COMMANDS)).toMatchObject({ command });
  }
});

it("keeps words as they were typed", async () => {
  const { args } = await parseWords(["--json", "solve", "--relax", "020", "--seed=1e3", "--gap", "2%"], COMMANDS);
  expect([args.text("model"), args.isOn("json")]).toEqual(["020", true]);
  expect(args.settings(["seed", "gap", "relax", "threads"])).toEqual({ seed: 1000, gap: 0.02, relax: true });
});

it.each(COMMANDS.map(({ name }) => name))("%s refuses a number where an option should be", async (name) => {
  for (const words of [["-1", "nonsense"], ["-.5"], ["-2=x"], ["--json", "-3rd"]]) {
    await expect(parseWords([name, ...words], COMMANDS)).rejects.toThrow(/has no option -[.\d]/);
  }
});

it.concurrent.each([
  [[], /Start with a command/],
  [["slove", farmer], /Did you mean "solve"/],
  [["solve"], /Name a model/],
  [["solve", "no/such/model"], /no\/such\/model/],
  [["solve", farmer, "extra"], /takes one model/],
  [["solve", farmer, "--replicatons", "3"], /Did you mean "--replications"/],
  [["solve", farmer, "--decision", "x.json"], /belongs to evaluate/],
  [["solve", farmer, "--seed", "abc"], /--seed must be a whole number.*"abc"/],
  [["solve", farmer, "--threads", "-2"], /--threads must be .*"-2"/],
  [["solve", farmer, "--seed"], /--seed needs a value/],
  [["solve", farmer, "--seed", "1", "--seed", "2"], /more than once/],
  [["solve", farmer, "--relax=yes"], /takes no value/],
  [["solve", farmer, "--relax=true=no"], /takes no value/],
  [["solve", farmer, "-1", "nonsense"], /solve has no option -1\./],
  [["solve", farmer, "--gap", "1"], /Did you mean 1%/],
  [["solve", farmer, "--time", "10"], /--time-limit/],
  [["solve", "--core", join(farmer, "farmer.cor")], /Add --time and --stoch/],
  [["evaluate", farmer], /--decision is missing/],
  [["convert", farmer], /--to FOLDER/],
  [["compare", farmer, "--samples", "10,,20"], /--samples must be/],
])("refuses %j with exit code 2 and one line", async (words, message) => {
  const { code, stdout, stderr } = await stodec(...words, "--json");
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(message);
  expect(stderr.trimEnd().split("\n")).toHaveLength(1);
});
