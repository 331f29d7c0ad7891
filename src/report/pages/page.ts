// The shell of a report: one HTML file with no script and no outside resource.
//
// Markup is only made by the `html` template, which escapes every value that is not itself markup.
import { printable, type Table } from "../table.js";
import { STYLE } from "./style.js";

export class Html {
  /** `markup` must hold no unescaped text of the user's. */
  constructor(readonly markup: string) {}
}

/** `null`, `undefined` and `false` give nothing, so that a part can be left out with `condition && part`. */
export type Content = Html | string | number | null | undefined | false | readonly Content[];

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (content === null || content === undefined || content === false) return "";
  if (typeof content === "object") return content.map(markupOf).join("");
  return printable(String(content).replace(/[\n\t]/g, " ")).replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);
}

export function html(parts: TemplateStringsArray, ...values: Content[]): Html {
  return new Html(parts.map((part, at) => part + markupOf(values[at])).join(""));
}

export const paragraph = (...content: Content[]): Html => html`<p>${content}</p>\n`;

/** Small print, such as how to read a table. */
export const note = (...content: Content[]): Html => html`<p class="note">${content}</p>\n`;

export const section = (heading: string, ...content: Content[]): Html =>
  html`<section>\n<h2>${heading}</h2>\n${content}</section>\n`;

export function table({ head, rows, textColumns = 1 }: Table): Html {
  const align = (at: number) => at >= textColumns && html` class="figure"`;
  const heading = head?.map((cell, at) => html`<th scope="col"${align(at)}>${cell}</th>`);
  const lines = rows.map((row) => html`<tr>${row.map((cell, at) => html`<td${align(at)}>${cell}</td>`)}</tr>\n`);
  return html`<div class="table" tabindex="0"><table>
${heading && html`<thead><tr>${heading}</tr></thead>`}<tbody>\n${lines}</tbody></table></div>\n`;
}

export interface PageParts {
  readonly title: string;
  /** The answer, in a sentence. */
  readonly lead: Content;
  readonly warnings?: readonly string[];
  readonly body: Content;
}

export function page({ title, lead, warnings = [], body }: PageParts): string {
  const cautions = warnings.map((warning) => html`<li>${warning}</li>`);
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<link rel="icon" href="data:,">
<title>${title}</title>
<style>${new Html(STYLE)}</style>
</head>
<body>
<main>
<h1>${title}</h1>
<p class="lead">${lead}</p>
${cautions.length > 0 && html`<ul class="warnings" aria-label="Warnings">${cautions}</ul>`}
${body}</main>
<footer>Made by stodec.</footer>
</body>
</html>
`.markup;
}
