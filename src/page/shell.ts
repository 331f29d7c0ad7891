// The page that holds the whole solver. Its security policy forbids every request, so nothing can leave the browser.
import { METHODS } from "../methods/list.js";
import { Html, html } from "../report/pages/page.js";
import { STYLE } from "../report/pages/style.js";

const POLICY =
  "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval' blob:; worker-src blob:; style-src 'unsafe-inline'; " +
  "img-src data:; form-action 'none'";

const OWN_STYLE = `
h1 { font-size: 1.8rem; color: var(--ink); }
.fields { display: flex; flex-wrap: wrap; gap: 0.8rem 1.2rem; margin: 0.8rem 0; }
label { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0.2rem; max-width: 100%; font-size: 0.875rem; color: var(--quiet); }
input, select, button { max-width: 100%; padding: 0.4rem 0.6rem; font: 1rem system-ui, sans-serif; color: var(--ink); }
input[type="text"], select { width: 100%; border: 1px solid var(--quiet); border-radius: 4px; background: #fff; }
.short { width: 8.5rem; }
.drop { padding: 0.4rem 1rem; border: 2px dashed var(--rule); border-radius: 8px; }
input[type="file"] { padding-left: 0; }
button { min-width: 6rem; border: 1px solid #0072b2; border-radius: 4px; background: #fff; cursor: pointer; }
#solve { color: #fff; background: #0072b2; }
button:disabled { opacity: 0.45; cursor: default; }
progress { width: 100%; }
#fault { margin: 1rem 0; padding: 0.6rem 1rem; border-left: 4px solid #d55e00; background: #fdeee4; white-space: pre-wrap; }
#fault:empty { padding: 0; border: 0; }
#downloads { display: flex; flex-wrap: wrap; gap: 0.3rem 1.2rem; }
#answer-heading { outline: none; }
a { color: #005a8e; }
`;

const field = (name: string, label: string, hint: string) =>
  html`<label class="short">${label}<input type="text" name="${name}" placeholder="${hint}" autocomplete="off"></label>`;

/** `script` must hold no `</script` and no `<!--`. */
export const shell = (script: string): string =>
  html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<link rel="icon" href="data:,">
<title>stodec</title>
<style>${new Html(STYLE + OWN_STYLE)}</style>
</head>
<body>
<main>
<h1>stodec</h1>
<p>Find the best decision to take now, when demand, prices or yields will only be known later.
This page is the whole solver. It needs no network, and <strong>nothing leaves your browser</strong>.</p>
<noscript><p>This page needs JavaScript.</p></noscript>
<h2>1. The model</h2>
<div class="drop">
<div class="fields">
<label>Drop a model's files here, or choose them<input type="file" id="files" multiple></label>
<label>Or pick an example<select id="example"><option value="">None</option></select></label>
<label>First-stage columns, if needed<input type="text" id="first-stage" placeholder="order* build*" autocomplete="off"></label>
</div>
<p class="note">Give the three SMPS files; one LP or MPS file with the whole problem; an LP or MPS file and a CSV table of
scenarios; a file for each scenario; or a StochOptFormat file. Any of them may be gzipped.</p>
</div>
<div id="understood"></div>
<h2>2. The run</h2>
<form id="options">
<div class="fields">
<label class="short">Method<select name="method"><option>auto</option>${METHODS.map(({ name }) => html`<option>${name}</option>`)}</select></label>
${field("gap", "Gap to reach", "such as 1%")}
${field("timeLimit", "Time limit, seconds", "none")}
${field("seed", "Seed", "1")}
</div>
<div class="fields"><button id="solve" disabled>Solve</button><button id="stop" type="button" disabled>Stop</button></div>
</form>
<progress id="bar" aria-label="Progress" hidden></progress>
<p id="status" role="status">Choose a model first.</p>
<p id="gaps"></p>
<pre id="fault" role="alert"></pre>
<section id="answer" hidden>
<h2 id="answer-heading" tabindex="-1">3. The answer</h2>
<p id="downloads"></p>
<div id="report"></div>
</section>
</main>
<script>${new Html(script)}</script>
</body>
</html>
`.markup;
