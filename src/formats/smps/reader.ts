import type { ModelReader } from "../reader.js";
import { locate } from "./locate.js";
import { readModel } from "./read.js";

export const smpsReader: ModelReader = {
  name: "SMPS",
  recognises: (path) =>
    locate(path).then(
      () => true,
      () => false,
    ),
  read: async (path, { normalStddev }) => readModel(await locate(path), normalStddev),
};
