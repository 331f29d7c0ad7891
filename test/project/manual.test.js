// The manual's examples run as they are printed: on each page, the `stodec` commands and then the scripts, in order.
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { bin, start, stodec } from "../support/cli.js";
import { scratchFolder } from "../support/scratch.js";
import { corpus, describeWithCorpus, root } from "../support/shared.js";

const PAGES = [
  "README.md",
  ...["cli", "library", "models", "scenarios", "first-model", "building-models", "multistage"].map(
    (name) => `docs/${name}.md`,
  ),
];
const ALL_PAGES = ["", "docs"].flatMap((folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(folder, name)),
);
const read = (page) => readFileSync(join(root, page), "utf8");
const blocksOf = (text, language) =>
  [...text.matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, "gm"))].map(([, block]) => block);

function userProject() {
  const project = scratchFolder();
  for (const folder of ["smps-examples", "leo-examples", "examples"]) {
    cpSync(join(root, folder), join(project, folder), { recursive: true });
  }
  mkdirSync(join(project, "node_modules"));
  symlinkSync(root, join(project, "node_modules", "stodec"), "junction");
  return project;
}

it.each(PAGES)("runs the examples of %s", async (page) => {
  const cwd = userProject();
  // A block that has a name after its language is a file that the reader is told to save.
  for (const [, name, text] of read(page).matchAll(/^```\w+ (\S+)\n(.*?)^```/gms)) writeFileSync(join(cwd, name), text);
  const commands = blocksOf(read(page), "sh").flatMap((block) => block.match(/^stodec [^#\n]*/gm) ?? []);
  const scripts = blocksOf(read(page), "js");
  expect(commands.length + scripts.length).toBeGreaterThan(0);
  let shown = "";
  for (const command of commands) {
    const words = command.trim().replaceAll("'", "").split(/ +/).slice(1);
    const { code, stdout, stderr } = await start(process.execPath, [bin, ...words], { cwd }).ended;
    expect(code, `${command}\n${stderr}`).toBe(0);
    shown += stdout;
  }
  for (const output of blocksOf(read(page), "text")) expect(shown).toContain(output);
  for (const script of scripts) {
    writeFileSync(join(cwd, "example.mjs"), script);
    const { code, stdout, stderr } = await start(process.execPath, ["example.mjs"], { cwd }).ended;
    expect(code, `${script}\n${stderr}`).toBe(0);
    // A comment after `console.log` is what it prints.
    for (const [, printed] of script.matchAll(/console\.log\(.*\); \/\/ (.*)/g)) expect(stdout).toContain(printed);
  }
});

describeWithCorpus("on PySP's own export", () => {
  it("prints what docs/pysp.md shows", async () => {
    const [shown] = blocksOf(read("docs/pysp.md"), "text");
    expect((await stodec("solve", join(corpus, "farmer-mps"))).stdout).toContain(shown);
  });
});

it.each(ALL_PAGES)("links from %s to files that exist", (page) => {
  const targets = [...read(page).matchAll(/\]\((?!https?:)([^)#]+)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
});
