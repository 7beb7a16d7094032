import { counted } from "../../engine/text/numbers.js";
import type { LiveUpdate } from "./live-update.js";

/** About 8 MB of values, or this many updates, may wait for a slow reader. */
const MAX_VALUES = 1 << 20;
const MAX_UPDATES = 4096;

const valuesIn = (update: LiveUpdate): number =>
  "rows" in update ? update.rows.times.length * (2 + update.rows.features.length) : 0;

/** What waits between a session and its reader, within a bound. */
export class Outbox {
  #waiting: LiveUpdate[] = [];
  #values: number = 0;
  #dropped = { rows: 0, others: 0 };
  #closed: boolean = false;
  #onUpdate: (() => void) | undefined;
  #onRoom: (() => void) | undefined;

  get #isFull(): boolean {
    return this.#values > MAX_VALUES || this.#waiting.length > MAX_UPDATES;
  }

  put(update: LiveUpdate): void {
    this.#waiting.push(update);
    this.#values += valuesIn(update);
    this.#onUpdate?.();
  }

  /** For a replay, which can wait. */
  async waitForRoom(): Promise<void> {
    while (this.#isFull && !this.#closed) await new Promise<void>((resolve) => (this.#onRoom = resolve));
  }

  /** For a market, which cannot: the oldest rows go. Other updates go only if they alone fill it. */
  makeRoom(): void {
    while (this.#isFull) {
      const oldest = this.#waiting.findIndex((update) => "rows" in update);
      const [gone] = this.#waiting.splice(Math.max(0, oldest), 1);
      this.#values -= valuesIn(gone);
      if ("rows" in gone) this.#dropped.rows += gone.rows.times.length;
      else this.#dropped.others++;
    }
  }

  close(): void {
    this.#closed = true;
    this.#onUpdate?.();
    this.#onRoom?.();
  }

  /** All that is waiting, once there is something. Empty when it is closed and all has been taken. */
  async take(): Promise<LiveUpdate[]> {
    while (this.#waiting.length === 0 && !this.#closed)
      await new Promise<void>((resolve) => (this.#onUpdate = resolve));
    const [taken, { rows, others }] = [this.#waiting, this.#dropped];
    [this.#waiting, this.#values, this.#dropped] = [[], 0, { rows: 0, others: 0 }];
    this.#onRoom?.();
    if (rows + others === 0) return taken;
    const lost = counted(rows, "row") + (others > 0 ? ` and ${counted(others, "other line")}` : "");
    return [
      { notice: { kind: "rows_dropped", message: `The reader fell behind, and missed ${lost}.` } },
      ...taken,
    ];
  }
}
