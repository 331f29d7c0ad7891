// Every command, in the order of `--help`.

import type { Command } from "../command.js";
import { compareCommand } from "./compare.js";
import { convertCommand } from "./convert.js";
import { evaluateCommand } from "./evaluate.js";
import { inspectCommand } from "./inspect.js";
import { pageCommand } from "./page.js";
import { simulateCommand } from "./simulate.js";
import { solveCommand } from "./solve.js";
import { studyCommand } from "./study.js";
import { validateCommand } from "./validate.js";
import { workerCommand } from "./worker.js";

export const COMMANDS: readonly Command[] = [
  solveCommand,
  evaluateCommand,
  simulateCommand,
  inspectCommand,
  convertCommand,
  compareCommand,
  validateCommand,
  studyCommand,
  pageCommand,
  workerCommand,
];
