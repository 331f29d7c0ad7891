import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { page, section, table } from "../../src/report/pages/page.js";
import { figure } from "../../src/report/pages/plot.js";
import { describeInBrowser } from "../support/browser.js";
import { scratchFolder } from "../support/scratch.js";

const NAME = `</title></svg></style><b id="x">'&lt;`;

async function awkwardPage() {
  const points = [
    { name: NAME, value: 1 },
    { name: "plain", value: 2 },
  ];
  const plot = await figure(NAME, (Plot) => ({
    color: { legend: true },
    x: { label: NAME },
    marks: [Plot.barX(points, { x: "value", y: "name", fill: "name", title: "name", ariaLabel: "name" })],
  }));
  const wide = table({ head: [NAME, ...Array(20).fill("heading")], rows: [[NAME, ...Array(20).fill("1,000,000")]] });
  const file = join(scratchFolder(), "page.html");
  writeFileSync(file, page({ title: NAME, lead: NAME, warnings: [NAME], body: section(NAME, wide, plot) }));
  return file;
}

describeInBrowser("a page", (open) => {
  it("shows markup in a name as text, wherever the name stands", async () => {
    const { page, problems } = await open(await awkwardPage());
    expect(await page.locator("b, #x").count()).toBe(0);
    expect(await page.title()).toBe(NAME);
    for (const place of ["h1", ".lead", ".warnings li", "h2", "th", "td", "figcaption", "rect title", ".wide span"]) {
      expect(await page.locator(place).first().textContent(), place).toBe(NAME);
    }
    expect(problems).toEqual([]);
  });

  it("fits a phone, with one legible drawing of each plot", async () => {
    const { page, problems } = await open(await awkwardPage(), { width: 375 });
    expect(problems).toEqual([]);
    expect(await page.locator("div[role=img]:visible").count()).toBe(1);
    const label = await page.locator(".narrow svg text").first().boundingBox();
    expect(label.height).toBeGreaterThan(10);
  });
});
