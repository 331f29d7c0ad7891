// The library for browsers and bundlers. Its paths name entries of `files`; see docs/browser.md.
import "./run/web/install.js";

export * from "./library.js";
export { files } from "./run/web/files.js";
