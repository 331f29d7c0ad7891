// The linter is what keeps imports going one way, so check that its rules fire: on a copy of the configuration, with
// one file for each import that a folder could make.
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { scratchFolder } from "../support/scratch.js";
import { root } from "../support/shared.js";

const LAYERS = [
  ["model"],
  ["formats", "sampling", "stats", "engines"],
  ["job"],
  ["evaluation"],
  ["methods"],
  ["analysis"],
  ["run", "leo"],
  ["report"],
  ["api"],
  ["cli", "page"],
];
const FOLDERS = LAYERS.flat();
const MAY_USE_NODE = ["cli", "run/node", "run/queue"];
const layerOf = (folder) => LAYERS.findIndex((layer) => layer.includes(folder));

const FORMS = {
  static: (path) => `import { thing } from "${path}";\nexport const other = thing;\n`,
  dynamic: (path) => `export const thing = await import("${path}");\n`,
  passed: (path) => `export { thing } from "${path}";\n`,
};

function scratchProject() {
  const project = scratchFolder();
  const { vcs: _, $schema: __, ...configuration } = JSON.parse(readFileSync(join(root, "biome.json"), "utf8"));
  writeFileSync(join(project, "biome.json"), JSON.stringify(configuration));
  return project;
}

function complaintsAbout(project) {
  const biome = join(root, "node_modules", "@biomejs", "biome", "bin", "biome");
  const words = [biome, "lint", "--reporter=github", "--max-diagnostics=none", "src"];
  const { stdout } = spawnSync(process.execPath, words, { cwd: project, encoding: "utf8" });
  return stdout.split("\n");
}

/** Of the imports, each `[folder, path]`, those that the linter refuses in every form. It must treat the forms alike. */
function refused(imports) {
  const project = scratchProject();
  for (const [at, [folder, path]] of imports.entries()) {
    mkdirSync(join(project, "src", folder), { recursive: true });
    for (const [form, text] of Object.entries(FORMS)) {
      writeFileSync(join(project, "src", folder, `case${at}-${form}.ts`), text(path));
    }
  }
  const errors = complaintsAbout(project).filter((line) =>
    /^::error.*(noRestrictedImports|noNodejsModules)/.test(line),
  );
  return imports.filter((pair, at) => {
    const verdicts = Object.keys(FORMS).map((form) => errors.some((line) => line.includes(`case${at}-${form}.ts`)));
    expect(new Set(verdicts).size, pair.join(" importing ")).toBe(1);
    return verdicts[0];
  });
}

it("has a layer for every source folder", () => {
  const present = readdirSync(join(root, "src"), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(FOLDERS).toEqual(expect.arrayContaining(present.map(({ name }) => name)));
});

it("refuses an import from a later layer, and no other", () => {
  const imports = FOLDERS.flatMap((from) => FOLDERS.map((to) => [from, `../${to}/thing.js`, to]));
  expect(refused(imports)).toEqual(imports.filter(([from, , to]) => layerOf(to) > layerOf(from)));
});

it("refuses the way round through the package's entry point", () => {
  const imports = FOLDERS.map((folder) => [folder, "../index.js"]);
  expect(refused(imports)).toEqual(imports);
});

it("keeps Node's own modules to the folders that need them", () => {
  const imports = [...FOLDERS, "run/node", "run/queue", "run/web", "formats/text"].map((folder) => [folder, "node:fs"]);
  expect(refused(imports)).toEqual(imports.filter(([folder]) => !MAY_USE_NODE.includes(folder)));
});

it("refuses a circle of imports, even of types alone", () => {
  const project = scratchProject();
  const source = (own, other) => `import type { ${other} } from "./${other}.js";\nexport type ${own} = ${other}[];\n`;
  mkdirSync(join(project, "src", "model"), { recursive: true });
  writeFileSync(join(project, "src", "model", "A.ts"), source("A", "B"));
  writeFileSync(join(project, "src", "model", "B.ts"), source("B", "A"));
  expect(complaintsAbout(project).filter((line) => line.includes("noImportCycles"))).toHaveLength(2);
});
