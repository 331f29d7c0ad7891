#!/usr/bin/env node
// The `stodec` command. A plain `--version` is answered here, before anything else loads.
import { version } from "./version.js";

const words = process.argv.slice(2);
if (words.length === 1 && words[0] === "--version") {
  console.log(version);
} else {
  const bundle = new URL("../bundle/node/program.mjs", import.meta.url);
  const { runProgram }: typeof import("./program.js") = await import(bundle.href);
  process.exitCode = await runProgram(words);
}
