// Drives the page that `stodec page` writes.
import { readFileSync } from "node:fs";

/** Presses Solve, and gives the result that the page then offers. A message of the page's is thrown. */
export async function pressSolve(page) {
  await page.getByRole("button", { name: "Solve" }).click();
  const [link, fault] = [page.getByRole("link", { name: "result.json" }), page.locator("#fault:not(:empty)")];
  await link.or(fault).waitFor({ timeout: 110_000 });
  if (await fault.count()) throw new Error(await fault.textContent());
  const [download] = await Promise.all([page.waitForEvent("download"), link.click()]);
  return JSON.parse(readFileSync(await download.path(), "utf8"));
}

/** Warnings name files by their paths, which a page does not know. A browser's `Math` may differ in the last digit. */
export function withoutTimes(result) {
  const plain = (key, value) => {
    if (key === "seconds" || key === "warnings") return value.length ?? 0;
    return typeof value === "number" ? Number(value.toPrecision(10)) : value;
  };
  return JSON.parse(JSON.stringify(result, plain));
}
