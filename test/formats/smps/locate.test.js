import { cpSync, mkdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { filesOf, readSmps } from "../../../src/api/read.js";
import { scratchFolder } from "../../support/scratch.js";
import { fixtureText, saveTexts } from "./fixtures.js";
import { refusal } from "./support.js";

const { cor, tim, sto } = fixtureText("plant");
const saved = () => saveTexts(scratchFolder(), { cor, tim, sto });
const found = async (source) => filesOf(await readSmps(source)).map((path) => basename(path));

it.each(["", "m", "m.cor", "m.tim", "m.sto"])("finds a model from its folder and %j", async (name) => {
  expect(await found(join(saved(), name))).toEqual(["m.cor", "m.tim", "m.sto"]);
});

it("takes the other extensions, in either case and zipped", async () => {
  const folder = saveTexts(scratchFolder(), { "MPS.gz": gzipSync(cor), TIME: tim, "stoch.GZ": gzipSync(sto) });
  for (const name of ["", "m", "m.stoch.GZ"])
    expect(await found(join(folder, name))).toEqual(["m.MPS.gz", "m.TIME", "m.stoch.GZ"]);
});

it("knows a file with a strange extension by its contents", async () => {
  expect(await found(join(saveTexts(saved(), { st3: sto }), "m.st3"))).toEqual(["m.cor", "m.tim", "m.st3"]);
});

it("passes over an extensive form and hidden files", async () => {
  const folder = saveTexts(saved(), { mps: "" });
  writeFileSync(join(folder, "._m.sto"), "");
  expect(await found(folder)).toEqual(["m.cor", "m.tim", "m.sto"]);
});

it("reads a .smps list in any order, relative to the list", async () => {
  const folder = saved();
  mkdirSync(join(folder, "lists"));
  writeFileSync(join(folder, "lists", "a.smps"), "../m.sto\r\n\r\n..\\m.cor\r\n../m.tim");
  for (const name of ["lists/a.smps", "lists/a", "lists"]) {
    expect(await found(join(folder, name))).toEqual(["m.cor", "m.tim", "m.sto", "a.smps"]);
  }
  renameSync(join(folder, "m.tim"), join(folder, "n.tim"));
  expect((await refusal(readSmps(join(folder, "lists")))).message).toMatch(/a\.smps:4: there is no file/);
});

it("does not choose between two stoch files, but completes either", async () => {
  const folder = saved();
  cpSync(join(folder, "m.sto"), join(folder, "wet.sto"));
  expect((await refusal(readSmps(folder))).message).toMatch(/several models: m.sto, wet.sto/);
  expect((await readSmps(join(folder, "wet.sto"))).warnings).toEqual([
    expect.stringMatching(/completed with m.cor, m.tim/),
  ]);
});

it("says what is missing or misplaced", async () => {
  const folder = saved();
  const [core, time, stoch] = ["cor", "tim", "sto"].map((extension) => join(folder, `m.${extension}`));
  const message = async (source) => (await refusal(readSmps(source))).message;
  expect(await message(join(folder, "m.core"))).toMatch(/no such file.*Did you mean "m.cor"/);
  expect(await message(scratchFolder())).toMatch(/holds no model/);
  expect(await message({ core: stoch, time, stoch: core })).toMatch(/stoch file, given as the core/);
  expect(await message({ core, time: stoch, stoch: time })).toMatch(/not a time file/);
  expect(await message({ core: folder, time, stoch })).toMatch(/it is a folder/);
  expect(await message({ core, time })).toMatch(/source.stoch: expected a path/);
  rmSync(time);
  expect(await message(folder)).toMatch(/no time file for "m"/);
});
