// One run's dealings with the terminal: progress, Ctrl-C, warnings, and the printed result.
import type { Progress } from "../job/options.js";
import type { Status } from "../job/result.js";
import { type Emphasis, printableLines } from "../report/table.js";
import { EXIT_CODES } from "./exit-codes.js";
import { isTerminal, type ProgressView, progressView } from "./progress.js";

const SIGNALS = ["SIGINT", "SIGTERM"] as const;
/** Under `npm run`, one Ctrl-C arrives twice: from the terminal and from npm. */
const ECHO_MS = 200;

interface Printable {
  readonly format?: number;
  readonly status?: Status;
  readonly message?: string;
  readonly warnings?: readonly string[];
}

export const jsonText = (result: unknown): string => `${JSON.stringify(result, null, 2)}\n`;

export class Session {
  private readonly controller = new AbortController();
  readonly signal = this.controller.signal;
  private readonly warned = new Set<string>();
  private progress?: ProgressView;

  constructor(
    private readonly json: boolean,
    private readonly quiet: boolean,
  ) {}

  /**
   * Call once, as the long work starts, and pass the result on as options. From then on the first Ctrl-C or SIGTERM
   * asks the work to stop, and a second one ends the process at once.
   */
  startWork(): { signal: AbortSignal; onProgress: (progress: Progress) => void } {
    const stop = () => {
      if (this.signal.aborted) return;
      this.tell("Stopping. Press Ctrl-C again to quit at once.");
      this.progress = undefined;
      this.controller.abort();
      setTimeout(() => SIGNALS.map((name) => process.off(name, stop)), ECHO_MS).unref();
    };
    for (const name of SIGNALS) process.on(name, stop);
    if (!this.quiet) this.progress = progressView();
    return { signal: this.signal, onProgress: (progress) => this.progress?.show(progress) };
  }

  /** For work that has no partial result. Unlike a plain kill, `exit` lets unfinished files be removed. */
  quitOnInterrupt(): void {
    for (const name of SIGNALS) process.once(name, () => process.exit(EXIT_CODES.interrupted));
  }

  endProgress(): void {
    this.progress?.end();
  }

  /** A line on standard error, unless `--quiet`. */
  tell(text: string): void {
    this.endProgress();
    if (!this.quiet) process.stderr.write(`${printableLines(text)}\n`);
  }

  /** Each warning is shown once, however often it is passed. */
  warn(warnings: readonly string[]): void {
    for (const warning of warnings) {
      if (!this.warned.has(warning)) this.tell(`Warning: ${warning}`);
      this.warned.add(warning);
    }
  }

  /** Prints before it saves, so that a file that cannot be written loses no result. */
  async conclude<R extends Printable>(
    result: R,
    text: (result: R, strong: Emphasis) => string,
    save: (result: R) => Promise<void>,
  ) {
    this.print(result, (strong) => text(result, strong));
    return save(result).then(() => result.status);
  }

  /** The result's warnings, then the result: as JSON, or as the summary that `describe` gives. */
  print(result: Printable, describe: (strong: Emphasis) => string): void {
    this.endProgress();
    this.warn(result.warnings ?? []);
    const coloured = isTerminal(process.stdout) && !process.env.NO_COLOR;
    process.stdout.write(
      this.json ? jsonText(result) : describe(coloured ? (text) => `\x1b[1m${text}\x1b[0m` : String),
    );
    // Whoever reads only standard error still learns why the exit code is not 0.
    if (this.json && result.message) this.tell(result.message);
  }
}
