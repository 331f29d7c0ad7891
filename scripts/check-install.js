// Checks the last commit as users get it: `npm start` in a fresh clone, then the command, the library and its types,
// installed elsewhere from the tarball and from a git URL. It needs the npm registry, so it is not part of `npm test`.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const EXAMPLES = "node_modules/stodec/smps-examples";

const LIBRARY_USER = `
import { readSmps, type SolveResult, solve } from "stodec";

const model = await readSmps("${EXAMPLES}/newsvendor");
const result: SolveResult = await solve(model, { method: "sd", threads: 2 });
console.log(JSON.stringify(result));
`;

const BROWSER_USER = `
import { buildModel, type SolveResult, solve } from "stodec/browser";

const model = buildModel({
  columns: [{ name: "stock", cost: 1 }, { name: "short", stage: 1, cost: 3 }],
  rows: [{ name: "demand", coefficients: { stock: 1, short: 1 }, type: ">=" }],
  random: [{ row: "demand", values: [10, 20] }],
});
const results: SolveResult[] = [await solve(model), await solve(model, { engine: "highs" })];
console.log(results.map(({ objective }) => objective?.mean).join());
`;

const run = (cwd, command, ...words) =>
  execFileSync(command, words, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

function assertNear(actual, expected, share) {
  assert(Math.abs(actual - expected) <= share * Math.abs(expected), `expected about ${expected}, got ${actual}`);
}

function checkInstalled(project, source) {
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), JSON.stringify({ private: true, type: "module" }));
  run(project, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", source);

  const stodec = (...words) => JSON.parse(run(project, join(project, "node_modules/.bin/stodec"), ...words, "--json"));
  for (const engine of ["core", "highs"]) {
    const result = stodec("solve", `${EXAMPLES}/farmer`, "--engine", engine, "--report", `${engine}.html`);
    assertNear(result.objective.mean, -108390, 1e-6);
    assert.match(readFileSync(join(project, `${engine}.html`), "utf8"), /<svg/);
  }

  writeFileSync(join(project, "user.ts"), LIBRARY_USER);
  writeFileSync(join(project, "web.ts"), BROWSER_USER);
  const tool = (name, words) => run(project, join(root, "node_modules/.bin", name), ...words.split(" "));
  tool("tsc", "--strict --module nodenext --target es2022 user.ts web.ts");
  tool("esbuild", "web.ts --bundle --format=esm --platform=browser --log-level=warning --outfile=bundle.js");
  assert.equal(run(project, process.execPath, "bundle.js"), "20,20\n");
  assert(stodec("page", "page.html").bytes > 1e6);
  assertNear(JSON.parse(run(project, process.execPath, "user.js")).objective.mean, 525, 0.02);
  console.log(`The command, the page and both libraries work when installed from ${source}`);
}

const scratch = mkdtempSync(join(tmpdir(), "stodec-install-"));
try {
  const clone = join(scratch, "clone");
  run(scratch, "git", "clone", "--quiet", root, clone);
  assert.match(run(clone, "npm", "start"), /^Expected cost .* of optimal/m);
  console.log("npm start works in a fresh clone");

  const [{ filename }] = JSON.parse(run(clone, "npm", "pack", "--json", "--pack-destination", scratch));
  checkInstalled(join(scratch, "from-tarball"), join(scratch, filename));
  checkInstalled(join(scratch, "from-git"), `git+${pathToFileURL(clone)}`);
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
