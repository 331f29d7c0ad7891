// The style sheet of every report, for wide and narrow screens and for paper.

/** Colours that stay apart under the common kinds of colour blindness (Okabe and Ito). */
export const PALETTE = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555"];

export const STYLE = `
:root { color-scheme: light; --ink: #1c2430; --quiet: #566170; --rule: #d9dee5; }
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 56rem; padding: 2rem 1rem; color: var(--ink); background: #fff;
  font: 16px/1.5 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 1.1rem; color: var(--quiet); }
h2 { margin: 2.2rem 0 0.6rem; padding-bottom: 0.2rem; border-bottom: 1px solid var(--rule); font-size: 1.2rem; }
h3 { margin: 1.4rem 0 0.4rem; font-size: 1rem; }
.lead { margin: 0.4rem 0 1rem; font-size: 1.45rem; line-height: 1.3; }
.note, figcaption, footer { color: var(--quiet); font-size: 0.875rem; }
figcaption { margin-top: 0.4rem; }
footer { margin-top: 3rem; }
.warnings { margin: 1rem 0; padding: 0.6rem 1rem 0.6rem 2rem; border-left: 4px solid #e69f00; background: #fdf6e7; }
/* A shadow shows at the right edge for as long as there is more to scroll to. */
.table { margin: 0.8rem 0; overflow-x: auto; background:
  linear-gradient(to left, #fff 50%, #fff0) right / 3rem 100% no-repeat local,
  linear-gradient(to left, #0004, #0000) right / 1rem 100% no-repeat scroll; }
table { border-collapse: collapse; font-size: 0.9rem; overflow-wrap: normal; }
th, td { padding: 0.25rem 0.6rem; border-bottom: 1px solid var(--rule); text-align: left; vertical-align: top; }
th { border-bottom-color: var(--ink); vertical-align: bottom; }
th:first-child, td:first-child { padding-left: 0; }
.figure { text-align: right; font-variant-numeric: tabular-nums; }
td.figure { white-space: nowrap; }
.beside { display: flex; flex-wrap: wrap; gap: 0 2.5rem; align-items: start; }
.flag { white-space: nowrap; }
figure { margin: 1rem 0; }
figure figure { margin: 0; }
.narrow { display: none; }
@media screen and (max-width: 36rem) {
  body { padding-top: 1rem; }
  .lead { font-size: 1.2rem; }
  .wide { display: none; }
  .narrow { display: block; }
}
@media print {
  body { max-width: none; padding: 0; font-size: 11pt; }
  h2, h3 { break-after: avoid; }
  figure, tr { break-inside: avoid; }
  .table { overflow: visible; background: none; }
  table { font-size: 8pt; overflow-wrap: break-word; }
  th, td { padding: 0.15rem 0.3rem; }
  td.figure { white-space: normal; }
}
`;
