import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { METHODS } from "../../src/methods/list.js";
import { root } from "../support/shared.js";

const GAPS = { proof: "Proven", confidence: "With 95% confidence", none: "Only where the mean gives a bound" };

it("has the manual's table of methods from their list", () => {
  const lines = METHODS.map(
    ({ name, title, takes, guarantee }) => `| \`${name}\` | ${title} | ${takes} | ${GAPS[guarantee]} |`,
  );
  const manual = readFileSync(join(root, "docs", "models.md"), "utf8").replace(/ +/g, " ");
  expect(manual.match(/^\| Method \|.*\n.*\n((?:\|.*\n)*)/m)[1]).toBe(`${lines.join("\n")}\n`);
});
