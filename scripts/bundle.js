// Bundles the command and the threads' script into dist/bundle/node, since Node takes longer to find and link some
// hundred small modules than to solve a small model. What the source imports on first use stays in chunks of its own.
//
// The folder is as deep as dist/run/node, whose modules find the package's other files by relative paths.
import fs from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const dist = fileURLToPath(new URL("../dist", import.meta.url));
const outdir = join(dist, "bundle", "node");

/** These modules depend on where they lie, or on being CommonJS. */
const leftInPlace = {
  name: "left in place",
  setup(bundler) {
    bundler.onResolve({ filter: /\/version\.js$|\.cjs$/ }, ({ importer, path }) => ({
      path: relative(outdir, resolve(dirname(importer), path)).replaceAll("\\", "/"),
      external: true,
    }));
  },
};

const { metafile } = await build({
  entryPoints: { program: join(dist, "cli/program.js"), "thread-entry": join(dist, "run/node/thread-entry.js") },
  absWorkingDir: dist,
  outdir,
  outExtension: { ".js": ".mjs" },
  bundle: true,
  splitting: true,
  metafile: true,
  format: "esm",
  platform: "node",
  packages: "external",
  plugins: [leftInPlace],
});

const written = new Set(Object.keys(metafile.outputs).map((path) => join(dist, path)));
for (const name of fs.readdirSync(outdir)) if (!written.has(join(outdir, name))) fs.rmSync(join(outdir, name));
