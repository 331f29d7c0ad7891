// Plots as inline SVG. Observable Plot draws them on a DOM without a browser; both load on first use.
import type * as PlotLibrary from "@observablehq/plot";
import { formatNumber } from "../numbers.js";
import { Html, html } from "./page.js";
import { PALETTE } from "./style.js";

export type Plot = typeof PlotLibrary;

/** Each plot is drawn at both widths and the style sheet shows one, so that text stays legible on a phone. */
const WIDTHS = { wide: 760, narrow: 360 };

/** `describe` gives the options of `Plot.plot`. The caption also describes the plot to screen readers. */
export async function figure(caption: string, describe: (plot: Plot) => PlotLibrary.PlotOptions): Promise<Html> {
  const [plot, { parseHTML }] = await Promise.all([import("@observablehq/plot"), import("linkedom")]);
  const { document } = parseHTML("<!doctype html><html><body></body></html>");
  const drawings = Object.entries(WIDTHS).map(([name, width]) => {
    const options = describe(plot);
    const drawing = plot.plot({
      document,
      width,
      height: 300,
      marginTop: 30,
      marginLeft: 64,
      marginBottom: 42,
      style: { fontSize: "12px", overflow: "visible" },
      ...options,
      // As many ticks as fit, even with long numbers.
      x: { ticks: Math.round(width / 130), ...options.x },
      color: options.color && { range: PALETTE, ...options.color },
    });
    return html`<div class="${name}" role="img" aria-label="${caption}">${new Html(drawing.outerHTML)}</div>`;
  });
  return html`<figure>${drawings}<figcaption>${caption}</figcaption></figure>\n`;
}

/** A left margin wide enough for ticks of the size of these values. */
export const marginFor = (values: readonly number[]): number =>
  Math.max(64, 24 + 7 * values.reduce((longest, value) => Math.max(longest, formatNumber(value, 4).length), 0));
