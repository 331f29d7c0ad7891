// Writes the WASM boundary's TypeScript side, installs the dependencies if any is missing, and then rebuilds whichever
// part of dist/ is out of date.
import { execFileSync, execSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import "./boundary.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
// Standard output stays clean for `npm start -- --json` and `npm pack --json`.
const quietly = { cwd: root, stdio: ["ignore", 2, 2] };

const installed = (name) => join(root, "node_modules", name);
const manifestOf = (folder) => JSON.parse(fs.readFileSync(join(folder, "package.json"), "utf8"));

function installMissing() {
  const { dependencies, devDependencies } = manifestOf(root);
  if (Object.keys({ ...dependencies, ...devDependencies }).every((name) => fs.existsSync(installed(name)))) return;
  // The last two flags undo what an outer `npm install --global` or `npm pack --dry-run` passes down.
  const flags = "--no-save --include=dev --ignore-scripts --no-audit --no-fund --global=false --dry-run=false";
  execSync(`npm install ${flags}`, quietly);
}

function runTool(packageName, command, args) {
  const script = join(installed(packageName), manifestOf(installed(packageName)).bin[command]);
  execFileSync(process.execPath, [script, ...args], quietly);
}

/** A folder's own time counts too: it changes when a file is removed. */
function newest(path) {
  const stats = fs.statSync(path);
  if (!stats.isDirectory()) return stats.mtimeMs;
  return Math.max(stats.mtimeMs, ...fs.readdirSync(path).map((name) => newest(join(path, name))));
}

function rebuild(name, inputs, output, build) {
  const stamp = join(dist, `.${name}.stamp`);
  const changed = Math.max(...inputs.map((input) => newest(join(root, input))));
  if (fs.existsSync(join(dist, output)) && fs.existsSync(stamp) && fs.statSync(stamp).mtimeMs >= changed) return;
  const started = new Date();
  build();
  fs.writeFileSync(stamp, "");
  fs.utimesSync(stamp, started, started);
}

const COMPILED = /\.(d\.c?ts|c?js)$/;

/** Removes compiled files whose source is gone. The rest stay, so a run that is using dist/ is not disturbed. */
function removeStale(folder, sources) {
  for (const entry of fs.readdirSync(folder, { withFileTypes: true })) {
    const [path, source] = [join(folder, entry.name), join(sources, entry.name)];
    if (entry.isDirectory()) removeStale(path, source);
    else if (COMPILED.test(entry.name)) {
      const hasSource = [".ts", ".cts", ".js", ".cjs"].some((end) => fs.existsSync(source.replace(COMPILED, end)));
      if (!hasSource) fs.rmSync(path, { force: true });
    }
  }
}

function buildSource() {
  runTool("typescript", "tsc", ["--noCheck"]);
  removeStale(dist, join(root, "src"));
  fs.chmodSync(join(dist, "cli", "main.js"), 0o755);
}

const buildCore = () => runTool("assemblyscript", "asc", ["assembly/index.ts", "--target", "release"]);
const script = (name) => () => execFileSync(process.execPath, [join(root, "scripts", name)], quietly);

try {
  installMissing();
  fs.mkdirSync(dist, { recursive: true });
  rebuild("source", ["src", "tsconfig.json"], "index.js", buildSource);
  rebuild("bundle", ["src", "scripts/bundle.js"], "bundle/node/program.mjs", script("bundle.js"));
  rebuild("core", ["assembly", "asconfig.json"], "core.wasm", buildCore);
  rebuild("web", ["src", "assembly", "examples", "smps-examples", "scripts/web.js"], "web/page.html", script("web.js"));
} catch (error) {
  // A tool that failed has already said why.
  if (!error.status) throw error;
  process.exitCode = error.status;
}
