// Opens pages in Chromium.
import { pathToFileURL } from "node:url";
import { afterAll, beforeAll } from "vitest";
import { executablePath, launchChromium } from "./chromium.js";
import { describeIfPresent } from "./shared.js";

/**
 * A suite with one browser. Its body gets `open(file, { width })`, which gives Playwright's `page` and a list of
 * `problems`: errors, dialogs, requests for anything but the file, and a page wider than its window.
 */
export function describeInBrowser(name, body) {
  describeIfPresent(executablePath !== undefined, "Chromium", name, () => {
    let browser;
    beforeAll(async () => {
      browser = await launchChromium();
    });
    afterAll(() => browser?.close());
    body((file, options) => openPage(browser, file, options));
  });
}

async function openPage(browser, file, { width = 1000 } = {}) {
  const url = pathToFileURL(file).href;
  const page = await browser.newPage({ viewport: { width, height: 800 }, offline: true });
  const problems = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
  page.on(
    "request",
    (request) =>
      request.url() !== url && !request.url().startsWith("blob:") && problems.push(`requested ${request.url()}`),
  );
  page.on("dialog", (dialog) => {
    problems.push(`dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  await page.goto(url);
  if (await page.evaluate(() => document.documentElement.scrollWidth > window.innerWidth)) {
    problems.push("the page scrolls sideways");
  }
  return { page, problems };
}
