import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { convert, evaluate, readDecision, readModel, solve } from "../../../src/index.js";
import { scratchFolder } from "../../support/scratch.js";
import { describeIfPresent, root } from "../../support/shared.js";
import { fixtureText, saveTexts } from "../smps/fixtures.js";
import { nonants, STALL_OPTIMUM, save, stall, stallFolder } from "./support.js";

const read = (changes, options) => readModel(save(scratchFolder(), { ...stallFolder(), ...changes }), options);
const optimum = async (model) => (await solve(await model, { threads: 1 })).objective.mean;
const NO_JSON = { "s0_nonants.json": undefined, "s1_nonants.json": undefined, "s2_nonants.json": undefined };
const everyJson = (text) => Object.fromEntries(Object.keys(NO_JSON).map((name) => [name, text]));

it("reads a folder with its JSON files, or with --first-stage", async () => {
  expect(await optimum(read({}))).toBeCloseTo(STALL_OPTIMUM, 8);
  expect(await optimum(read(NO_JSON, { firstStage: "order" }))).toBeCloseTo(STALL_OPTIMUM, 8);
});

it("warns that one model is no set of scenarios", async () => {
  const model = await readModel(save(scratchFolder(), { "plan.lp": stall() }), { firstStage: "order" });
  expect(model.warnings.join()).toContain("this folder has one model");
});

it("leaves a folder of SMPS to that reader", async () => {
  const folder = save(saveTexts(scratchFolder(), fixtureText("plant")), { "a.lp": stall(1), "b.lp": stall(2) });
  expect((await readModel(folder)).columns.map(({ name }) => name)).not.toContain("order");
});

it("converts a column whose name holds a control character", async () => {
  const mps = (demand) => `NAME\nROWS\n N  COST\n L  STOCK\nCOLUMNS\n    BUY       COST      2              STOCK     -1
    S\x06LL      COST      -5             STOCK     1\nBOUNDS\n UP BND       S\x06LL      ${demand}\nENDATA\n`;
  const folder = save(scratchFolder(), { "a.mps": mps(10), "b.mps": mps(20), "c.mps": mps(30) });
  const to = scratchFolder();
  await convert(await readModel(folder, { firstStage: "BUY" }), { to });
  expect(await optimum(readModel(to))).toBeCloseTo(STALL_OPTIMUM, 8);
});

it("takes the tightest bound of a first-stage column, and names the file", async () => {
  const model = await read({ "s1.lp": stall(20, { bounds: "order <= 15" }) });
  expect(await optimum(model)).toBeCloseTo(30 - 200 / 3, 8);
  expect(model.warnings.join()).toMatch(/s1\.lp: the upper bound of "order" .* 15 in s1\.lp.*tightest/);
});

it("passes over a listed variable that Pyomo did not write", async () => {
  const model = await read(everyJson(nonants(1 / 3, { ROOT: ["order", "reserve"] })));
  expect(await optimum(model)).toBeCloseTo(STALL_OPTIMUM, 8);
  expect(model.warnings.join()).toContain('"reserve" is listed, but is a column of no scenario');
});

it("matches Pyomo's names in the lists and in a saved decision", async () => {
  const files = Object.entries(stallFolder()).map(([name, text]) => [
    name,
    text.replaceAll("order", name.endsWith(".lp") ? "b_order(a_1)" : "b_order_a_1_"),
  ]);
  const xhat = "My plan\n# node_name, variable_name, value\nROOT, b.order[a,1], 10.0\nROOT_0, b.later[a,1], 7.0\n";
  const folder = save(scratchFolder(), { ...Object.fromEntries(files), "xhat.csv": xhat });
  const result = await evaluate(await readModel(folder), await readDecision(join(folder, "xhat.csv")));
  expect(result.objective.mean).toBeCloseTo(-30, 8);
});

it.each([
  [NO_JSON, /no _nonants\.json files.*--first-stage/],
  [{ "s1_nonants.json": undefined }, /s1\.lp: there is no s1_nonants\.json/],
  [{ "s1.lp": undefined }, /s1_nonants\.json: this scenario has no model/],
  [{ "s1.lp": undefined, "s1_nonants.json": undefined }, /sum to 0\.666666667, not 1.*s0_nonants\.json/],
  [{ "s2_nonants.json": nonants(0.5) }, /not 1: scenProb is 0\.5 in s2_nonants\.json/],
  [{ "s2_nonants.json": nonants(-0.5) }, /s2_nonants\.json: scenProb is negative/],
  [{ "s2_nonants.json": "{" }, /s2_nonants\.json: this is not valid JSON/],
  [{ "s2_nonants.json": nonants("1/3") }, /s2_nonants\.json: scenarioData\.scenProb is not as/],
  [{ "s2_nonants.json": nonants(1 / 3, { ROOT: ["order", "sell"] }) }, /s2_nonants\.json: .*first stage: "sell"/],
  [{ "s2_nonants.json": nonants(1 / 3, { ROOT: [] }) }, /s2_nonants\.json: .*first stage: "order"/],
  [everyJson(nonants(1 / 3, { ROOT: ["oder"] })), /Did you mean "order"/],
  [{ "s1.lp": stall().replaceAll("order", "buy") }, /s1\.lp: the first-stage column "order" is in s0\.lp, but not/],
  [{ "s1.lp": stall().replace("Minimize", "Maximize") }, /s1\.lp: the objective is maximised here/],
  [{ "s1.lp": stall().replace("End", "General\n order\nEnd") }, /s1\.lp: column "order" is integer here/],
  [{ "s1.lp": stall().replace("5 sell", "5 sell + [ sell ^ 2 ] / 2") }, /s1\.lp: quadratic terms cannot vary/],
  [{ "s1.lp": stall().replace("End", "") }, /s1\.lp/],
  [
    { "s0.lp": stall(10, { bounds: "order = 3" }), "s1.lp": stall(20, { bounds: "order = 4" }) },
    /at least 4 in s1\.lp and at most 3 in s0\.lp/,
  ],
])("names the file at fault (%#)", async (changes, message) => {
  await expect(read(changes)).rejects.toThrow(message);
});

const shared = join(root, "..", "shared", "scenario-folders");

describeIfPresent(existsSync(shared), "../shared/scenario-folders", "mpi-sppy's own folders", () => {
  it.each([
    ["farmer", -108390, ["farmer.csv", "farmer_xhat.csv"]],
    ["hydro", 186.1738714, ["hydro.csv", "hydro_xhat.csv"]],
    ["aircond", 361.7937443, ["aircond_xhat.csv"]],
  ])("solves %s from either format, converts it, and prices its decisions", async (name, value, decisions) => {
    const folder = join(shared, name);
    const model = await readModel(folder);
    expect(model.warnings).toEqual([]);
    const [to, asMps] = [scratchFolder(), scratchFolder()];
    await convert(model, { to });
    for (const file of readdirSync(folder)) {
      if (!file.endsWith(".lp")) save(asMps, { [file]: readFileSync(join(folder, file)) });
    }
    for (const copy of [model, readModel(to), readModel(asMps)])
      expect(await optimum(await copy)).toBeCloseTo(value, 6);
    for (const file of decisions) {
      const { objective } = await evaluate(model, await readDecision(join(shared, "solutions", file)));
      expect(objective.mean).toBeCloseTo(value, 6);
    }
  });
});
