// The tutorial and the reference run as they are printed.
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { bin, start } from "../support/cli.js";
import { scratchFolder } from "../support/scratch.js";
import { root } from "../support/shared.js";
import { leoExample } from "./support.js";

const textOf = (page) => readFileSync(join(root, "docs", page), "utf8");
const fenced = (page, language) =>
  textOf(page)
    .split("```")
    .filter((part) => part.startsWith(`${language}\n`))
    .map((part) => part.slice(language.length + 1));
const squeezed = (line) => line.replace(/\s+/g, " ").trim();

/** What the page's commands and scripts print, line by line. */
async function follow(page) {
  const cwd = scratchFolder();
  mkdirSync(join(cwd, "node_modules"));
  for (const [name, target] of [["leo-examples"], ["smps-examples"], ["node_modules/stodec", "."]])
    symlinkSync(join(root, target ?? name), join(cwd, name), "junction");
  const runs = fenced(page, "sh")
    .flatMap((block) => block.trim().split("\n"))
    .map((command) => [bin, ...command.split(" ").slice(1)]);
  for (const [at, script] of fenced(page, "js").entries()) {
    writeFileSync(join(cwd, `${at}.mjs`), script);
    runs.push([`${at}.mjs`]);
  }
  const lines = [];
  for (const words of runs) {
    const ending = await start(process.execPath, words, { cwd }).ended;
    expect(ending, words.join(" ")).toMatchObject({ code: 0 });
    lines.push(...ending.stdout.split("\n").map(squeezed));
  }
  return lines;
}

it("prints what the tutorial shows", async () => {
  // The last digits of SD's decisions, and with them the order of the two EAE candidates, are left free.
  const steady = fenced("leo-tutorial.md", "text")
    .join("")
    .split("\n")
    .map(squeezed)
    .filter((line) => line && !/\/SD|\(X[12]\)|^Time|^Against|cannot be told/.test(line));
  expect(steady.length).toBeGreaterThan(10);
  const printed = await follow("leo-tutorial.md");
  expect(printed).toEqual(expect.arrayContaining(steady));
  expect(printed[0]).toMatch(/^Recommended EAE/);
  expect(JSON.parse(readFileSync(leoExample("wyndor"), "utf8"))).toMatchObject(
    JSON.parse(fenced("leo-tutorial.md", "json")[0]),
  );
});

it("prints what the daily tutorial shows", async () => {
  const shown = fenced("leo-daily.md", "text").join("").split("\n").map(squeezed);
  expect(await follow("leo-daily.md")).toEqual(expect.arrayContaining(shown));
  expect(JSON.parse(readFileSync(leoExample("bakery"), "utf8"))).toMatchObject(
    JSON.parse(fenced("leo-daily.md", "json")[0]),
  );
});

it("runs the examples of the reference", async () => {
  const promised = [...textOf("leo.md").matchAll(/\); \/\/ (.*)/g)].map(([, line]) => line);
  expect((await follow("leo.md")).filter(Boolean).slice(-promised.length)).toEqual(promised);
});

it.each(["leo.md", "leo-tutorial.md", "leo-daily.md", "leo-statistics.md"])("has no broken link in %s", (page) => {
  for (const [, target] of textOf(page).matchAll(/\]\(([^)#]+)/g))
    expect(existsSync(join(root, "docs", target)), target).toBe(true);
});
