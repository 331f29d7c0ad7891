// The page's web worker: reads the model, solves it on further workers, and writes the report.
import "../run/web/install.js";
import { inspect } from "../api/inspect.js";
import { readModel } from "../api/read.js";
import { reportOf } from "../api/report.js";
import { solve } from "../api/solve.js";
import type { Progress } from "../job/options.js";
import { StodecError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { decisionCsv } from "../report/csv.js";
import { inspectionParts } from "../report/inspection.js";
import { files } from "../run/web/files.js";
import { memoryFault } from "../run/web/memory.js";
import type { Fields, Reply, Request } from "./messages.js";

const tell = (reply: Reply) => postMessage(reply);
let model: Model;
let stop = new AbortController();

const isNamed = (endings: string) => (path: string) => new RegExp(`\\.(${endings})(\\.gz)?$`, "i").test(path);

/** What a user would type after `stodec solve` for these files: the one that leads, or else their folder. */
function sourceOf(paths: readonly string[]): { source: string; scenarios?: string } {
  const leading = [isNamed("smps"), isNamed("cor|core"), isNamed("lp|mps|sof\\.json")]
    .map((test) => paths.filter(test))
    .find(({ length }) => length > 0);
  if (paths.length === 1) return { source: paths[0] };
  if (leading?.length !== 1) return { source: "." };
  const tables = paths.filter(isNamed("csv|tsv"));
  const takesTable = tables.length === 1 && !paths.some(isNamed("tim|time"));
  return { source: leading[0], scenarios: takesTable ? tables[0] : undefined };
}

/** The chosen files have no folder to name, and a page has fields in place of flags. */
function forPage(message: string): string {
  const text = message
    .replace(/^\.: /, "")
    .replace(/, or name all three with --core, --time and --stoch\.$/, ", and choose the three files together.");
  return text.includes("--first-stage") ? `${text}\nHere, --first-stage is the field "First-stage columns".` : text;
}

async function read(given: Extract<Request, { kind: "read" }>): Promise<void> {
  files.clear();
  for (const [path, content] of given.files) files.set(path, content);
  const { source, scenarios } = sourceOf([...files.keys()]);
  model = await readModel(source, { scenarios, firstStage: given.fields.firstStage?.split(/\s+/) });
  if (model.name === ".") model = { ...model, name: "" };
  const inspection = inspect(model);
  tell({ kind: "understood", ...inspectionParts(inspection), warnings: inspection.warnings.map(forPage) });
}

async function solveWith(fields: Fields): Promise<void> {
  stop = new AbortController();
  const { signal } = stop;
  const onProgress = (progress: Progress) => tell({ kind: "progress", progress });
  const result = await solve(model, { ...fields, signal, onProgress });
  const report = await reportOf(model, result, signal);
  const decision = Object.keys(result.decision).length > 0 && { "decision.csv": decisionCsv(result.decision) };
  const downloads = { ...decision, "result.json": `${JSON.stringify(result, null, 2)}\n`, "report.html": report };
  tell({ kind: "solved", report, downloads, gap: result.gap?.relative ?? undefined });
}

self.onmessage = async ({ data: request }: MessageEvent<Request>) => {
  try {
    if (request.kind === "stop") stop.abort();
    else await (request.kind === "read" ? read(request) : solveWith(request.fields));
  } catch (thrown) {
    const error = memoryFault(thrown);
    const bug = `This is a bug in stodec. Please report it with the model.\n${(error as Error).stack ?? error}`;
    tell({ kind: "fault", text: error instanceof StodecError ? forPage(error.message) : bug });
  }
};
