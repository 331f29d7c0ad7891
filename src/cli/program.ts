// Runs one command line, and turns the way it ends into an exit code.
import "../run/node/install.js";
import { StodecError } from "../model/errors.js";
import { printableLines } from "../report/table.js";
import { machineFault } from "../run/node/machine-faults.js";
import { withoutPasswords } from "./backend.js";
import { COMMANDS } from "./commands/list.js";
import { EXIT_CODES } from "./exit-codes.js";
import { parseWords } from "./parse.js";
import { followLauncher, needsRelaunch, relaunch } from "./relaunch.js";
import { Session } from "./session.js";
import { version } from "./version.js";

/** A reader that stops early, as `head` does, is no fault, and files must still be saved. A full disk is one. */
function watchStandardStreams(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code === "EPIPE") return;
    process.stderr.write(`Standard output could not be written: ${error.message}\n`);
    process.once("exit", () => {
      process.exitCode = EXIT_CODES.input;
    });
  });
}

function explain(error: unknown): number {
  if (error instanceof StodecError) {
    process.stderr.write(`${printableLines(withoutPasswords(error.message))}\n`);
    return EXIT_CODES[error.kind];
  }
  const trace = printableLines(error instanceof Error ? (error.stack ?? error.message) : String(error));
  process.stderr.write(`This is a bug in stodec ${version}. Please report it with the command and model.\n${trace}\n`);
  return EXIT_CODES.bug;
}

export async function runProgram(words: readonly string[]): Promise<number> {
  watchStandardStreams();
  let session: Session | undefined;
  try {
    const request = await parseWords(words, COMMANDS);
    if ("text" in request) {
      process.stdout.write(`${request.text}\n`);
      return 0;
    }
    if (needsRelaunch()) return await relaunch(words, request.args.settings(["threads"]).threads);
    followLauncher();
    session = new Session(request.args.isOn("json"), request.args.isOn("quiet"));
    const status = await request.command.run(request.args, session);
    return status ? EXIT_CODES[status] : 0;
  } catch (error) {
    session?.endProgress();
    return session?.signal.aborted && error === session.signal.reason
      ? EXIT_CODES.interrupted
      : explain(machineFault(error));
  }
}
