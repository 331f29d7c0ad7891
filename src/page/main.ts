// The page's own script. It only shows things: all work is done by the solver's web worker.
import type { Progress } from "../job/options.js";
import { formatLimit, formatNumber } from "../report/numbers.js";
import { html, table } from "../report/pages/page.js";
import { droppedFiles } from "./dropped.js";
import type { Example, Fields, Reply, Request } from "./messages.js";

declare const STODEC_PAGE: { readonly solver: string; readonly examples: readonly Example[] };

const { solver: script, examples } = STODEC_PAGE;
const scriptUrl = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
const byId = <Kind extends HTMLElement>(id: string) => document.getElementById(id) as Kind;
const [chooser, firstStage] = [byId<HTMLInputElement>("files"), byId<HTMLInputElement>("first-stage")];
const [solveButton, stopButton] = [byId<HTMLButtonElement>("solve"), byId<HTMLButtonElement>("stop")];
const [example, form] = [byId<HTMLSelectElement>("example"), byId<HTMLFormElement>("options")];
const bar = byId<HTMLProgressElement>("bar");

type State = "empty" | "reading" | "ready" | "solving";
let state: State = "empty";
let solver: Worker | undefined;
let chosen: Extract<Request, { kind: "read" }>["files"] = [];
/** Whether Solve was pressed while the model was still being read. */
let isAwaited = false;
let gaps: string[] = [];

const ask = (request: Request) => solver?.postMessage(request);

function enter(next: State, status: string): void {
  const hadFocus = document.activeElement === solveButton || document.activeElement === stopButton;
  state = next;
  solveButton.disabled = next === "empty" || next === "solving";
  stopButton.disabled = next !== "solving";
  bar.hidden = next !== "reading" && next !== "solving";
  bar.removeAttribute("value");
  byId("status").textContent = status;
  if (hadFocus) (next === "solving" ? stopButton : solveButton).focus();
}

function clear(...ids: string[]): void {
  for (const link of byId("downloads").querySelectorAll("a")) URL.revokeObjectURL(link.href);
  for (const id of [...ids, "fault", "gaps", "downloads", "report"]) byId(id).replaceChildren();
  byId("answer").hidden = true;
  gaps = [];
}

function showGap(gap: number): void {
  const text = `${formatLimit(100 * gap)}%`;
  if (text !== gaps.at(-1)) gaps = [...gaps.slice(-7), text];
  byId("gaps").textContent = `The gap so far: ${gaps.join(" → ")}`;
}

function showProgress({ phase, done, total, gap }: Progress): void {
  if (stopButton.disabled) return;
  Object.assign(bar, { max: Math.max(total, 1), value: done });
  byId("status").textContent = `Solving: ${phase}, ${formatNumber(done)} of ${formatNumber(total)}`;
  if (gap !== undefined) showGap(gap);
}

function showAnswer({ report, downloads, gap }: Extract<Reply, { kind: "solved" }>): void {
  if (gap && gaps.length > 0) showGap(gap);
  else byId("gaps").replaceChildren();
  for (const [name, content] of Object.entries(downloads)) {
    const href = URL.createObjectURL(new Blob([content]));
    byId("downloads").append(
      Object.assign(document.createElement("a"), { href, download: name, text: `Download ${name}` }),
    );
  }
  const parts = new DOMParser().parseFromString(report, "text/html").querySelectorAll("main > :not(h1)");
  byId("report").append(...parts);
  byId("answer").hidden = false;
  enter("ready", "Done.");
  byId("answer-heading").focus();
}

function hear(reply: Reply): void {
  if (reply.kind === "progress") showProgress(reply.progress);
  else if (reply.kind === "solved") showAnswer(reply);
  else if (reply.kind === "fault") {
    byId("fault").textContent = reply.text;
    enter(state === "reading" ? "empty" : "ready", "");
    byId("fault").scrollIntoView({ block: "nearest" });
  } else {
    const warnings = reply.warnings.map((warning) => html`<li>${warning}</li>`);
    const cautions = warnings.length > 0 && html`<ul class="warnings" aria-label="Warnings">${warnings}</ul>`;
    byId("understood").innerHTML = html`<h3>${reply.heading}</h3>${cautions}${reply.tables.map(table)}`.markup;
    enter("ready", "Ready to solve.");
    if (isAwaited) start();
  }
}

/** A fresh worker drops whatever the last one was doing, and its memory. */
function read(): void {
  if (chosen.length === 0) return;
  solver?.terminate();
  solver = new Worker(scriptUrl);
  solver.onmessage = ({ data }: MessageEvent<Reply>) => hear(data);
  solver.onerror = ({ message }) =>
    hear({ kind: "fault", text: `The solver ended: ${message ?? "it could not start"}` });
  isAwaited = false;
  clear("understood");
  enter("reading", "Reading the model…");
  const patterns = firstStage.value.trim();
  ask({ kind: "read", files: chosen, fields: patterns ? { firstStage: patterns } : {} });
}

function choose(files: readonly File[]): void {
  if (example.value !== "") firstStage.value = "";
  example.value = "";
  chosen = files.map((file) => [file.name, file]);
  read();
}

function start(): void {
  isAwaited = state === "reading";
  if (state !== "ready") return;
  const typed = [...new FormData(form)].map(([name, value]) => [name, String(value).trim()]);
  clear();
  enter("solving", "Solving…");
  ask({ kind: "solve", fields: Object.fromEntries(typed.filter(([, value]) => value !== "")) as Fields });
}

example.append(...examples.map(({ title }, at) => new Option(title, String(at))));
example.onchange = () => {
  if (example.value === "") return;
  const picked = examples[Number(example.value)];
  [chosen, chooser.value, firstStage.value] = [picked.files, "", picked.firstStage ?? ""];
  read();
};
chooser.onchange = () => choose([...(chooser.files ?? [])]);
firstStage.onchange = read;
document.ondragover = (event) => event.preventDefault();
document.ondrop = async (event) => {
  event.preventDefault();
  if (event.dataTransfer) choose(await droppedFiles(event.dataTransfer));
};
form.onsubmit = (event) => {
  event.preventDefault();
  start();
};
stopButton.onclick = () => {
  ask({ kind: "stop" });
  stopButton.disabled = true;
  byId("status").textContent = "Stopping, and pricing the best decision so far…";
};
