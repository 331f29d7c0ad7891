import { StodecError } from "../../model/errors.js";
import { printable } from "../../report/table.js";
import type { Command } from "../command.js";

export const pageCommand: Command = {
  name: "page",
  operand: { name: "file", meaning: "The HTML file to write" },
  summary: "Write the whole solver as one page, which works in a browser with no network",
  flags: {},
  examples: [["stodec.html", "Write a page to open, or to send to someone who has nothing installed"]],

  async run(args, session) {
    const file = args.text("file");
    if (!file) throw new StodecError("Name the page to write, such as stodec.html.");
    const { page } = await import("../../run/node/page.js");
    session.quitOnInterrupt();
    session.print(await page(file), () => `Wrote ${printable(file)}. Open it in a browser.\n`);
    return undefined;
  },
};
