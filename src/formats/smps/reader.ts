import type { ModelReader } from "../reader.js";
import { locate } from "./locate.js";
import { readModel } from "./read.js";

export const smpsReader: ModelReader = {
  name: "in SMPS format, whose time and stoch files give its stages and scenarios",
  options: ["sense", "normalStddev"],
  recognises: (path) =>
    locate(path).then(
      () => true,
      () => false,
    ),
  read: async (path, { normalStddev, sense }) => readModel(await locate(path), normalStddev, sense),
};
