// The page, offline and from file://, against the command line.
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, it } from "vitest";
import { describeInBrowser } from "../support/browser.js";
import { editedExample, example, stodec, stodecJson } from "../support/cli.js";
import { pressSolve, withoutTimes } from "../support/page.js";
import { scratchFolder } from "../support/scratch.js";
import { corpus, describeWithCorpus, root } from "../support/shared.js";

const filesIn = (folder) =>
  readdirSync(folder)
    .filter((name) => !name.endsWith(".md"))
    .map((name) => join(folder, name));

describeInBrowser("the page", (open) => {
  const file = join(tmpdir(), `stodec-${process.pid}.html`);
  beforeAll(() => stodecJson("page", file));
  afterAll(() => rmSync(file, { force: true }));

  async function opened(files, options) {
    const { page, problems } = await open(file, options);
    await page.getByLabel(/choose them/).setInputFiles(files);
    return { page, problems };
  }

  async function agreesOn(folder, seed) {
    const { page, problems } = await opened(filesIn(folder));
    await page.getByLabel("Seed").fill(String(seed));
    const [ours, theirs] = await Promise.all([pressSolve(page), stodecJson("solve", folder, "--seed", seed)]);
    expect(withoutTimes(ours)).toEqual(withoutTimes(theirs));
    expect(problems).toEqual([]);
    await page.close();
  }

  it("is one file of under 10 MB", () => expect(statSync(file).size).toBeLessThan(1e7));

  it("gives the command line's result for the same seed", () => agreesOn(example("newsvendor"), 7));

  describeWithCorpus("on public models", () => {
    it.each(["lands", "sslp_5_25_50"])("gives the command line's result on %s", (name) =>
      agreesOn(join(corpus, name), 1),
    );
  });

  it("takes a model with a table of scenarios", async () => {
    const { page, problems } = await open(file);
    await page.getByLabel("First-stage columns").fill("order*");
    await page.getByLabel(/choose them/).setInputFiles(filesIn(join(root, "examples", "bakery")));
    expect([(await pressSolve(page)).objective.mean, problems]).toEqual([expect.closeTo(444), []]);
  });

  it("solves an example by keyboard on a narrow screen, and offers the decision", async () => {
    const { page, problems } = await open(file, { width: 360 });
    for (const key of ["Tab", "Tab", "ArrowDown"]) await page.keyboard.press(key);
    await page.getByText("a minimisation with 2 stages and 3 scenarios").waitFor();
    await page.getByLabel("Seed").press("Enter");
    await page.getByText("-108,390").first().waitFor();
    await page.keyboard.press("Tab");
    const [download] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("Enter")]);
    expect(readFileSync(await download.path(), "utf8")).toBe("name,value\nWHEAT,170\nCORN,80\nBEETS,250\n");
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(360);
    expect(problems).toEqual([]);
  });

  it("stops early with the best decision so far", async () => {
    const { page, problems } = await opened(filesIn(example("network")));
    await page.getByLabel("Gap to reach").fill("0.00001%");
    const solving = pressSolve(page);
    await page.getByText(/^Solving: /).waitFor();
    await page.getByRole("button", { name: "Stop" }).click();
    const { status, decision } = await solving;
    expect([status, Object.keys(decision).length > 0, problems]).toEqual(["interrupted", true, []]);
  });

  it("shows a broken file's located message, as text", async () => {
    const folder = editedExample("farmer", (text) => text.replace(/^COLUMNS\n/m, "$& X <img/src=x> 1\n"));
    const { page, problems } = await opened(filesIn(folder));
    await page.getByText("farmer.cor:").waitFor();
    const { stderr } = await stodec("solve", folder);
    expect(`${await page.getByRole("alert").textContent()}\n`).toBe(stderr.replaceAll(`${folder}/`, ""));
    expect([await page.locator("img").count(), problems]).toEqual([0, []]);
  });

  it("names the file that is missing of the three", async () => {
    const { page } = await opened(filesIn(example("farmer")).filter((path) => !path.endsWith(".tim")));
    await page
      .getByRole("alert")
      .getByText(/^there is no time file.*Add farmer.tim, and choose the three files together/)
      .waitFor();
    expect(await page.getByRole("button", { name: "Solve" }).isDisabled()).toBe(true);
  });

  it("points to the command line for a model that is too large", async () => {
    const large = join(scratchFolder(), "farmer.cor.gz");
    const piece = gzipSync(Buffer.alloc(129 << 20, " "), { level: 1 });
    writeFileSync(large, piece);
    const { page, problems } = await opened([
      large,
      ...filesIn(example("farmer")).filter((path) => !path.endsWith(".cor")),
    ]);
    await page.getByText(/too much for a browser's memory.*command line/).waitFor();
    expect(problems).toEqual([]);
  });
});
