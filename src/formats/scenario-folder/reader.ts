// Recognises a folder with a file for each scenario.
import type { ModelReader } from "../reader.js";
import { quotingFaults } from "../smps/read.js";
import { holdsScenarios } from "./files.js";

export const scenarioFolderReader: ModelReader = {
  name: "a folder with a file for each scenario",
  options: ["firstStage", "sense"],
  recognises: (path, { firstStage }) => holdsScenarios(path, firstStage !== undefined),
  read: async (path, options) => quotingFaults((await import("./read.js")).read(path, options)),
};
