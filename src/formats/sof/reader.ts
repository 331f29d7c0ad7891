// StochOptFormat, the file format of SDDP.jl.
import { noteFiles } from "../common/input-files.js";
import type { ModelReader } from "../reader.js";
import { disk, readText } from "../text/index.js";

const EXTENSION = /\.sof\.json(\.gz)?$/i;

export const sofReader: ModelReader = {
  name: "in StochOptFormat",
  options: ["sense"],
  recognises: async (path) => EXTENSION.test(path),

  async read(path, { sense }) {
    const [{ Json }, { readPolicyGraph }, { modelOf }] = await Promise.all([
      import("./json.js"),
      import("./graph.js"),
      import("./stages.js"),
    ]);
    const file = Json.parse(await readText(path), path);
    const name = file.at("name").isAbsent ? disk.paths.basename(path).replace(EXTENSION, "") : file.at("name").text();
    const model = modelOf(readPolicyGraph(file), name, path, sense);
    noteFiles(model, [path]);
    return model;
  },
};
