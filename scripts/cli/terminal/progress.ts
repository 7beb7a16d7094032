import { SingleBar } from "cli-progress";
import { formatCount, formatSeconds } from "./format.js";
import { printable } from "./output.js";

const BAR_WIDTH = 20;
const PLAIN_LINE_MS = 5000;

export interface ProgressState {
  /** The share of the work that is done, from 0 to 1. */
  readonly fraction: number;
  /** How many of `unit` are done. The rate comes from it. */
  readonly count: number;
  /** A few words after the figures, such as `3/10 files`. */
  readonly detail?: string;
}

export interface ProgressOptions {
  /** What is being done, such as `Replaying`. */
  readonly label: string;
  /** What is counted, in the plural. */
  readonly unit: string;
  /** The work may end long before `fraction` reaches 1, so no time is estimated. */
  readonly mayEndEarly?: boolean;
  readonly stream?: NodeJS.WritableStream & { readonly isTTY?: boolean };
  /** A clock in milliseconds. */
  readonly now?: () => number;
}

/** On a terminal, a bar that is redrawn in place. Elsewhere, a plain line every few seconds. */
export class Progress {
  readonly #options: Required<ProgressOptions>;
  readonly #startedAt: number;
  #printedAt: number;
  #bar?: SingleBar;
  #state: ProgressState = { fraction: 0, count: 0 };

  constructor(options: ProgressOptions) {
    this.#options = { mayEndEarly: false, stream: process.stderr, now: () => performance.now(), ...options };
    this.#startedAt = this.#printedAt = this.#options.now();
  }

  /** Cheap enough to call for every chunk. */
  update(state: ProgressState): void {
    const { label, stream, now } = this.#options;
    this.#state = { ...state, fraction: Math.min(Math.max(state.fraction || 0, 0), 1) };
    if (stream.isTTY && process.env.TERM !== "dumb") {
      this.#bar ??= this.#startBar();
    } else if (now() - this.#printedAt >= PLAIN_LINE_MS) {
      this.#printedAt = now();
      stream.write(printable(`${label}: ${this.#describe()}\n`));
    }
  }

  /** Prints a line that stays, above the bar. */
  log(line: string): void {
    const hadBar = this.#bar !== undefined;
    this.stop();
    this.#options.stream.write(`${printable(line)}\n`);
    if (hadBar) this.#bar = this.#startBar();
  }

  /** Takes the bar off the screen. Call it in a `finally`: a bar's timer keeps the process alive. */
  stop(): void {
    this.#bar?.stop();
    this.#bar = undefined;
  }

  #startBar(): SingleBar {
    const { label, stream } = this.#options;
    const format = (): string => {
      const filled = "█".repeat(Math.floor(this.#state.fraction * BAR_WIDTH));
      return printable(`${label} ${filled.padEnd(BAR_WIDTH, "░")} ${this.#describe()}`);
    };
    // `linewrap` cuts the line to fit, and leaves no terminal mode to restore after Ctrl-C.
    const bar = new SingleBar({ stream, format, linewrap: true, clearOnComplete: true });
    bar.start(1, 0);
    return bar;
  }

  #describe(): string {
    const { fraction, count, detail } = this.#state;
    const elapsedS = Math.max(this.#options.now() - this.#startedAt, 1) / 1000;
    const left =
      fraction > 0 &&
      !this.#options.mayEndEarly &&
      `${formatSeconds((elapsedS * (1 - fraction)) / fraction)} left`;
    const rate = `${formatCount(count / elapsedS)} ${this.#options.unit}/s`;
    return [`${Math.floor(fraction * 100)}%`, rate, left, detail].filter(Boolean).join(", ");
  }
}
