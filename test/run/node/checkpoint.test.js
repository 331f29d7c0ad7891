import { cpSync, readFileSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { compare, evaluate, readSmps, solve, study } from "../../../src/index.js";
import { rewriteEntries } from "../../released/support.js";
import { editedExample, example } from "../../support/cli.js";
import { scratchFolder } from "../../support/scratch.js";
import { root } from "../../support/shared.js";
import { answerOf, entriesIn, NETWORK, rig, SMALL, snapshotOf, until } from "../support.js";

const newsvendor = await readSmps(example("newsvendor"));
const SD = { method: "sd", replications: 4, threads: 1 };

async function finishedRun() {
  const checkpoint = scratchFolder();
  return { checkpoint, first: await solve(newsvendor, { ...SD, checkpoint }) };
}

it("gives the same answer on two threads, and after kill -9, Ctrl-C and a resume that repeats nothing", async (test) => {
  const { folder, launch } = rig(test);
  const plain = launch([...NETWORK, "--threads", "2"]).result();
  const checkpoint = folder();
  const words = [...NETWORK, "--threads", "1", "--checkpoint", checkpoint];
  for (const signal of ["SIGKILL", "SIGINT"]) {
    const before = entriesIn(checkpoint).length;
    const { child, ended } = launch(words);
    await until(() => entriesIn(checkpoint).length > before);
    child.kill(signal);
    expect((await ended).code).toBe(signal === "SIGINT" ? 130 : null);
  }
  const kept = snapshotOf(checkpoint, entriesIn(checkpoint));
  const resumed = launch(words);
  expect(answerOf(await resumed.result())).toEqual(answerOf(await plain));
  expect((await resumed.ended).stderr).toMatch(/Resuming from/);
  expect(snapshotOf(checkpoint, Object.keys(kept))).toEqual(kept);
});

it("runs nothing again after a whole run, from a model that has moved, or from the result's settings", async () => {
  const { checkpoint, first } = await finishedRun();
  const kept = snapshotOf(checkpoint);
  const moved = await readSmps(editedExample("newsvendor", (text) => `* A comment\n${text}`));
  const again = await solve(moved, { ...first.settings, timeLimit: 1000, threads: 2, checkpoint });
  // A replication's `seconds` would differ if it had been run again.
  expect(again.replications).toEqual(first.replications);
  expect(answerOf(again)).toEqual(answerOf(first));
  expect(snapshotOf(checkpoint)).toEqual(kept);
  expect(JSON.stringify(again)).not.toContain(checkpoint);
});

it("reuses the replications that are there when more are asked for", async () => {
  const { checkpoint, first } = await finishedRun();
  const more = await solve(newsvendor, { ...SD, replications: 7, checkpoint });
  expect(more.replications.slice(0, 4)).toEqual(first.replications);
  expect(answerOf(more)).toEqual(answerOf(await solve(newsvendor, { ...SD, replications: 7 })));
});

const farmer = await readSmps(example("farmer"));
const withoutTimes = (result) => JSON.stringify(result, (name, value) => (/seconds|warnings/i.test(name) ? 0 : value));

it.each([
  ["rounds to a gap", (site) => solve(newsvendor, { method: "saa", samples: 20, gap: "0.5%", ...site })],
  ["HiGHS", (site) => solve(farmer, { method: "saa", engine: "highs", samples: 5, replications: 3, ...site })],
  ["evaluate", (site) => evaluate(newsvendor, { ORDER: 90 }, site)],
  ["compare", (site) => compare(newsvendor, { samples: [10], replications: 2, evalSamples: 100, ...site })],
  [
    "study",
    (site) =>
      study(join(root, "leo-examples/wyndor/study.json"), { replications: 2, samples: 20, evalSamples: 32, ...site }),
  ],
])("resumes %s from half of its entries", async (_, run) => {
  const checkpoint = scratchFolder();
  const plain = withoutTimes(await run({ threads: 1 }));
  expect(withoutTimes(await run({ threads: 1, checkpoint }))).toBe(plain);
  const entries = entriesIn(checkpoint);
  expect(entries.length).toBeGreaterThan(0);
  for (const name of entries.filter((_, at) => at % 2 === 0)) rmSync(join(checkpoint, name));
  const kept = snapshotOf(checkpoint);
  expect(withoutTimes(await run({ threads: 1, checkpoint }))).toBe(plain);
  expect(entriesIn(checkpoint)).toEqual(entries);
  expect(snapshotOf(checkpoint, Object.keys(kept))).toEqual(kept);
});

it("refuses another run's checkpoint, names the difference, and leaves it untouched", async () => {
  const { checkpoint } = await finishedRun();
  const kept = snapshotOf(checkpoint);
  const dearer = { ...newsvendor, columns: newsvendor.columns.map((column) => ({ ...column, cost: 2 * column.cost })) };
  const refusals = [
    [newsvendor, { seed: 2 }, /--seed was 1 and is now 2/],
    [newsvendor, { tolerance: "loose", gap: 0.1 }, /--gap was not set and is now 0.1; --tolerance was nominal/],
    [newsvendor, { method: "saa" }, /--method was sd and is now saa/],
    [dearer, {}, /the model's data have changed/],
    [farmer, {}, /its model was "newsvendor" and is now "farmer"/i],
  ];
  for (const [model, options, message] of refusals) {
    await expect(solve(model, { ...SD, ...options, checkpoint })).rejects.toThrow(message);
  }
  await expect(evaluate(newsvendor, { ORDER: 1 }, { checkpoint })).rejects.toThrow(/written by solve, not evaluate/);
  expect(snapshotOf(checkpoint)).toEqual(kept);
});

it("refuses entries of a later format", async () => {
  const { checkpoint } = await finishedRun();
  rewriteEntries(checkpoint, (header) => ({ ...header, format: 2 }));
  await expect(solve(newsvendor, { ...SD, checkpoint })).rejects.toThrow(/format 2, from a later version/);
});

it("redoes entries that are truncated, corrupt, empty or under another's name, with a warning", async () => {
  const { checkpoint, first } = await finishedRun();
  const paths = entriesIn(checkpoint).map((name) => join(checkpoint, name));
  truncateSync(paths[0], 400);
  writeFileSync(paths[1], readFileSync(paths[1], "utf8").replace(/(\n.*?)\d/, "$19$&"));
  writeFileSync(paths[2], "");
  cpSync(paths[4], paths[3]);
  const mended = await solve(newsvendor, { ...SD, checkpoint });
  expect(answerOf(mended)).toEqual(answerOf(first));
  expect(mended.warnings).toContainEqual(expect.stringMatching(/had 4 entries cut short or corrupt/));
  expect((await solve(newsvendor, { ...SD, checkpoint })).warnings).toEqual(first.warnings);
});

it("reports a path that cannot be a folder before any work", async (test) => {
  const { folder, launch } = rig(test);
  const file = join(folder(), "file");
  writeFileSync(file, "");
  const { code, stdout, stderr } = await launch([...SMALL, "--checkpoint", file]).ended;
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(/file: cannot write it: a file is in the way/);
});

it("still gives the result when entries can no longer be written", async () => {
  const { first } = await finishedRun();
  const checkpoint = join(scratchFolder(), "made", "for", "it");
  const notices = [];
  const onProgress = ({ done }) => done === 2 && rmSync(checkpoint, { recursive: true, force: true });
  const result = await solve(newsvendor, { ...SD, checkpoint, onProgress, onNotice: (text) => notices.push(text) });
  expect(answerOf(result)).toEqual(answerOf(first));
  expect(notices).toEqual([expect.stringMatching(/not in the checkpoint/)]);
  expect(result.warnings).toContain(notices[0]);
});
