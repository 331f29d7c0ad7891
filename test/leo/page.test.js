import { writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { leoPage } from "../../dist/report/leo/page.js";
import { describeInBrowser } from "../support/browser.js";
import { editedExample, stodec, stodecJson } from "../support/cli.js";
import { editedStudy } from "./support.js";

const SCRIPT = "<script>alert(1)</script>";
const MARKUP = "<img src=x onerror=alert(2)>";

describeInBrowser("the page", (open) => {
  it("shows a study, with its columns' names as text", async () => {
    const study = editedStudy(
      "wyndor",
      {
        description: MARKUP,
        responses: [{ column: SCRIPT, row: "DEMAND", predictors: ["<script>", "radio"] }],
        decisions: { "<script>": "X1", radio: "X2" },
        validation: { trainRows: 100 },
        outliers: "remove",
      },
      { "advertising.csv": (text) => text.replace("TV,radio,sales", `<script>,radio,${SCRIPT}`) },
    );
    const file = join(dirname(study), "study.html");
    const { recommended } = await stodecJson("study", study, "--report", file, "--replications", "3");
    for (const width of [1000, 360]) {
      const { page, problems } = await open(file, { width });
      expect(await page.locator(".lead").innerText()).toMatch(
        new RegExp(`^We recommend <script> \\(X1\\) = .*, the decision of ${recommended}: over 100 held-out rows`),
      );
      expect(await page.locator("script, img").count()).toBe(0);
      expect(await page.getByRole("cell", { name: "<script>", exact: true }).count()).toBe(1);
      expect(await page.locator("main").innerText()).toContain(`Forecast errors in ${SCRIPT}`);
      expect(await page.locator("main").innerText()).toMatch(/False alarms: .* The F test rejected it far more often/);
      expect(await page.locator("main").innerText()).not.toMatch(/NaN|undefined|null/);
      const curves = await page
        .locator('section:has(h2:text("range of outcomes")) [aria-label="line"] path:visible')
        .all();
      expect(curves).toHaveLength(5);
      for (const curve of curves) expect((await curve.boundingBox()).width).toBeGreaterThan(width / 2);
      expect(await page.locator('section:has(h2:text("Q–Q")) circle:visible').count()).toBeGreaterThan(190);
      expect(problems).toEqual([]);
    }
  });

  it("leads a backtest with the decision and the gain, and keeps the export's warnings apart", async () => {
    const study = editedStudy("inventory", { validation: { trainRows: 345 }, candidates: ["DF", "NDC", "EAE/SAA"] });
    const file = join(dirname(study), "study.html");
    const result = await stodecJson("study", study, "--replications", "2");
    const exportWarnings = ["Other solvers may not read this file."];
    writeFileSync(file, await leoPage("Kiosk", { ...result, warnings: exportWarnings, exportWarnings }));
    const { page, problems } = await open(file);
    expect(await page.locator(".lead").innerText()).toMatch(
      /we recommend ICE = .* Against the plain forecast, .* a row/,
    );
    expect(await page.locator('section:has(h2:text("The backtest")) circle:visible').count()).toBe(2 * 20);
    expect(await page.locator('section:has(h2:text("exported"))').innerText()).toContain(exportWarnings[0]);
    expect((await page.locator(".warnings").allInnerTexts()).join()).not.toContain(exportWarnings[0]);
    expect(await page.$$eval(".table", (all) => all.filter((one) => one.scrollWidth > one.clientWidth).length)).toBe(0);
    expect(problems).toEqual([]);
  });

  it("shows a validation with infeasible outcomes", async () => {
    // Whatever is demanded must now be sold.
    const model = editedExample("newsvendor", (text) => text.replace(" L  DEMAND", " E  DEMAND"));
    const path = (name) => join(model, name);
    writeFileSync(path("<b>few.csv"), "ORDER,90\n");
    writeFileSync(path("none.csv"), "ORDER,0\n");
    writeFileSync(path("held.csv"), `DEMAND\n${Array.from({ length: 40 }, (_, k) => 61 + k).join("\n")}`);
    const words = [
      "--decision",
      path("<b>few.csv"),
      path("none.csv"),
      "--data",
      path("held.csv"),
      "--report",
      path("v.html"),
    ];
    expect((await stodec("validate", model, ...words)).stdout).toContain("infeasible in 10 of 40");
    const { page, problems } = await open(path("v.html"), { width: 360 });
    expect(await page.locator(".lead").innerText()).toMatch(
      /decision of <b>few.csv: .*cannot be carried out in 10 of them/,
    );
    expect(await page.locator("main").innerText()).toContain("infeasible in 40 of 40");
    expect(problems).toEqual([]);
  });
});
