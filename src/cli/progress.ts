// Shows progress on standard error. A terminal gets a bar that redraws itself, and a log gets a line now and then.
import { createRequire } from "node:module";
import type * as Bars from "cli-progress";
import type { Progress } from "../job/options.js";
import { formatLimit } from "../report/numbers.js";
import { printable } from "../report/table.js";

export interface ProgressView {
  show(progress: Progress): void;
  /** Clears the bar; a later `show` starts another. */
  end(): void;
}

/** A run that is over sooner shows no bar. */
const BAR_DELAY_MS = 200;
const FIRST_LINE_MS = 2000;
/** Lines come ever more rarely, down to one in this time. */
const LONGEST_PAUSE_MS = 60_000;

const gapNote = ({ gap }: Progress): string => (gap === undefined ? "" : `, gap ${formatLimit(100 * gap)}%`);

class LiveBar implements ProgressView {
  private bar?: Bars.SingleBar;
  private latest?: Progress;
  private timer?: NodeJS.Timeout;
  private readonly started = performance.now();

  show(progress: Progress): void {
    this.latest = progress;
    // The timer covers a long first task; the direct call covers work that leaves timers no turn.
    this.timer ??= setTimeout(() => this.draw(), BAR_DELAY_MS).unref();
    if (performance.now() - this.started >= BAR_DELAY_MS) this.draw();
  }

  private draw(): void {
    if (!this.latest) return;
    const { phase, done, total } = this.latest;
    const payload = { phase: printable(phase), gap: gapNote(this.latest) };
    if (this.bar) {
      this.bar.setTotal(total);
      this.bar.update(done, payload);
      return;
    }
    const { SingleBar, Presets }: typeof Bars = createRequire(import.meta.url)("cli-progress");
    // The cursor and line wrapping are left alone, so that a killed run leaves the terminal as it was.
    const options = { barsize: 24, clearOnComplete: true, linewrap: true, emptyOnZero: true };
    const format = "{bar} {phase} {value}/{total}{gap}  {duration_formatted}";
    this.bar = new SingleBar({ ...options, format, stream: process.stderr }, Presets.shades_classic);
    this.bar.start(total, done, payload);
  }

  end(): void {
    clearTimeout(this.timer);
    this.bar?.stop();
    this.bar = this.timer = undefined;
  }
}

class PlainLines implements ProgressView {
  private readonly started = performance.now();
  private due = FIRST_LINE_MS;
  private latest?: Progress;
  private timer?: NodeJS.Timeout;

  show(progress: Progress): void {
    this.latest = progress;
    this.timer ??= setInterval(() => this.writeIfDue(), FIRST_LINE_MS / 4).unref();
    this.writeIfDue();
  }

  private writeIfDue(): void {
    const elapsed = performance.now() - this.started;
    if (!this.latest || elapsed < this.due) return;
    this.due = elapsed + Math.min(elapsed, LONGEST_PAUSE_MS);
    const { phase, done, total } = this.latest;
    const gap = gapNote(this.latest);
    process.stderr.write(`${printable(phase)}: ${done} of ${total}${gap}, after ${Math.round(elapsed / 1000)} s\n`);
  }

  end(): void {
    clearInterval(this.timer);
    this.timer = undefined;
  }
}

export const isTerminal = (stream: NodeJS.WriteStream): boolean => stream.isTTY && process.env.TERM !== "dumb";

export const progressView = (): ProgressView => (isTerminal(process.stderr) ? new LiveBar() : new PlainLines());
