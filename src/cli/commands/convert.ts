import { StodecError } from "../../model/errors.js";
import { printable } from "../../report/table.js";
import { type Command, MODEL_FLAGS, MODEL_OPERAND, settingFlags } from "../command.js";
import { loadModel } from "../inputs.js";

const SETTINGS = ["samples", "seed", "sampling", "relax"] as const;

export const convertCommand: Command = {
  name: "convert",
  operand: MODEL_OPERAND,
  summary: "Write the model as clean SMPS, or as its extensive form for any solver",
  flags: {
    Converting: {
      to: { meaning: "Write .cor, .tim and .sto files into this folder" },
      extensive: { meaning: "Write the extensive form as FILE.mps" },
      ...settingFlags(SETTINGS),
      samples: { meaning: "Write a sample of this many scenarios: the one that the first saa replication draws" },
    },
    Model: MODEL_FLAGS,
  },
  examples: [
    ["smps-examples/farmer --to clean", "Rewrite a model so that strict readers accept it"],
    ["smps-examples/network --samples 100 --extensive sample.mps", "Hand a sample to an LP solver"],
  ],

  async run(args, session) {
    const options = { ...args.settings(SETTINGS), to: args.text("to"), extensive: args.text("extensive") };
    if (options.to === undefined && options.extensive === undefined) {
      throw new StodecError("Say what to write: --to FOLDER for SMPS files, or --extensive FILE.mps.");
    }
    const { model } = await loadModel(args);
    const { convert } = await import("../../api/convert.js");
    session.quitOnInterrupt();
    const result = await convert(model, options);
    session.print(result, () => result.files.map((file) => `Wrote ${printable(file)}\n`).join(""));
    return undefined;
  },
};
