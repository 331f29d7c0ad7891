// Recognises one program with a table of scenarios.
import type { ModelReader } from "../reader.js";
import { PROGRAM } from "../scenario-folder/files.js";
import { quotingFaults } from "../smps/read.js";
import { disk } from "../text/index.js";

const TABLE = /\.(csv|tsv|xlsx?|ods)(\.gz)?$/i;

export const scenarioTableReader: ModelReader = {
  name: "one program with a table of scenarios",
  options: ["firstStage", "scenarios", "sense", "missing", "decimal"],
  recognises: async (path, { scenarios }) =>
    (await disk.kindOfPath(path)) === "file" && (TABLE.test(path) || (scenarios !== undefined && PROGRAM.test(path))),
  read: async (path, options) => quotingFaults((await import("./read.js")).read(path, options)),
};
