// A model in the page against the command line: node bench/page.js FOLDER, where FOLDER holds the model's files.
// The page's time runs from choosing the files to the report, so the command writes a report too.
import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { launchChromium } from "../test/support/chromium.js";
import { pressSolve, withoutTimes } from "../test/support/page.js";
import { stodec } from "./support/processes.js";
import { Session } from "./support/session.js";
import { duration, megabytes, printTable } from "./support/table.js";

const [folder] = process.argv.slice(2);
const session = new Session({ repeats: 3 });
const { file, bytes } = (await stodec(["page", session.temporary("stodec.html")])).result;
const command = await session.fastest(() => stodec(["solve", folder, "--report", session.temporary("report.html")]));

const browser = await launchChromium();
const inPage = await session
  .fastest(async () => {
    const page = await browser.newPage({ offline: true });
    await page.goto(pathToFileURL(file).href);
    const started = performance.now();
    await page.setInputFiles(
      "#files",
      readdirSync(folder).map((name) => join(folder, name)),
    );
    const result = await pressSolve(page);
    const seconds = (performance.now() - started) / 1000;
    await page.close();
    return { seconds, result };
  })
  .finally(() => browser.close());

assert.deepEqual(withoutTimes(inPage.result), withoutTimes(command.result));
const work = `${basename(folder)} in the page of ${megabytes(bytes)} (${duration(inPage.seconds)})`;
printTable([
  {
    work,
    against: `The command line (${duration(command.seconds)})`,
    ratio: inPage.seconds / command.seconds,
    target: 2,
  },
]);
