// Recognises a whole problem.
import type { ModelReader } from "../reader.js";
import { isLoneProgram } from "../smps/locate.js";
import { quotingFaults } from "../smps/read.js";

export const wholeReader: ModelReader = {
  name: "a whole problem in one file",
  options: ["firstStage", "sense"],
  recognises: async (path, { firstStage, scenarios }) =>
    scenarios === undefined && isLoneProgram(path, firstStage !== undefined),
  read: async (path, options) => quotingFaults((await import("./read.js")).readWhole(path, options)),
};
