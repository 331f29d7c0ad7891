// Bundles dist/ for browsers: the library as dist/web/stodec.mjs, and the page as dist/web/page.html.
//
// Both WASM modules and the threads' script are packed inside, so neither a bundler nor a page has a file to find.
import fs from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { shell } from "../dist/page/shell.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const inDist = (path) => join(root, "dist", path);

const EXAMPLES = [
  { title: "A farmer's crops: 3 scenarios", folder: "smps-examples/farmer" },
  { title: "A bakery: an LP file and a table", folder: "examples/bakery", firstStage: "order*" },
  { title: "A newsvendor: continuous demand", folder: "smps-examples/newsvendor" },
  { title: "A reservoir: twelve months", folder: "smps-examples/reservoir" },
  { title: "A network: 3 × 10³¹ scenarios", folder: "smps-examples/network" },
];

const withoutNode = {
  name: "without Node",
  setup(bundler) {
    const standIn = inDist("run/web/highs.js");
    bundler.onResolve({ filter: /^highs$/ }, ({ importer }) => (importer === standIn ? null : { path: standIn }));
    // HiGHS asks for these only where it finds itself in Node. Anywhere else, such an import fails the build.
    bundler.onResolve({ filter: /^node:/ }, ({ importer, path }) =>
      importer.endsWith("highs.mjs") ? { path, namespace: "absent" } : null,
    );
    bundler.onLoad({ filter: /./, namespace: "absent" }, () => ({ contents: "module.exports = {}" }));
  },
};

async function bundled(entry, format, constants = {}) {
  const values = Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)]);
  const { outputFiles } = await build({
    entryPoints: [inDist(entry)],
    absWorkingDir: root,
    bundle: true,
    minify: true,
    write: false,
    format,
    target: "es2022",
    plugins: [withoutNode],
    alias: { "csv-parse/sync": "csv-parse/browser/esm/sync", "csv-stringify/sync": "csv-stringify/browser/esm/sync" },
    define: { "globalThis.process": "undefined", "import.meta.url": '"about:blank"', ...Object.fromEntries(values) },
  });
  return outputFiles[0].text;
}

const packed = (path) => gzipSync(fs.readFileSync(path)).toString("base64");

function filesOf({ folder, ...example }) {
  const names = fs.readdirSync(join(root, folder)).filter((name) => !name.endsWith(".md"));
  return { ...example, files: names.map((name) => [name, fs.readFileSync(join(root, folder, name), "utf8")]) };
}

const STODEC_ASSETS = {
  core: packed(inDist("core.wasm")),
  highs: packed(createRequire(import.meta.url).resolve("highs/runtime")),
  thread: await bundled("run/web/thread-entry.js", "iife"),
};
const [library, solver] = await Promise.all([
  bundled("browser.js", "esm", { STODEC_ASSETS }),
  bundled("page/solver.js", "iife", { STODEC_ASSETS }),
]);
const script = await bundled("page/main.js", "iife", { STODEC_PAGE: { solver, examples: EXAMPLES.map(filesOf) } });

fs.mkdirSync(inDist("web"), { recursive: true });
fs.writeFileSync(inDist("web/stodec.mjs"), library);
// Either of these would end the script early. They occur only inside strings and patterns, where \x3C is the same.
fs.writeFileSync(inDist("web/page.html"), shell(script.replace(/<(?=!--|\/?script)/gi, "\\x3C")));
