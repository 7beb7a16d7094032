import type { LiveStatus } from "../../../analysis/live/live-status.js";
import type { LiveUpdate, PaperFill } from "../../../analysis/live/live-update.js";
import type { FeatureRows } from "../../../engine/replay/runtime/replay-batch.js";
import { MID_COLUMN, TIME_COLUMN } from "../../../engine/rows/output/row-schema.js";
import { counted } from "../../../engine/text/numbers.js";
import { formatTimestamp } from "../../../engine/time/timestamp.js";
import { formatSigned } from "../terminal/format.js";

export type LiveFormat = "jsonl" | "csv";

/** Notices that say something of the rows around them, and so stand among them. */
const AMONG_ROWS = ["gap", "resumed", "stale", "fresh", "feature_failed", "rows_dropped"];

/** Writes a live session's updates as lines of text. A number reads back as the same 64 bits. */
export class LiveLines {
  readonly header: string;
  readonly #isCsv: boolean;
  /** For each column, what stands before a value, and the latest with its text. Most values repeat the row before. */
  readonly #cells: readonly { readonly lead: string; value: number; text: string }[];

  constructor(format: LiveFormat, names: readonly string[]) {
    const values = [MID_COLUMN, ...names];
    this.#isCsv = format === "csv";
    this.header = this.#isCsv ? `${[TIME_COLUMN, ...values].join()}\n` : "";
    this.#cells = values.map((name) => ({
      lead: this.#isCsv ? "," : `,${JSON.stringify(name)}:`,
      value: NaN,
      text: "",
    }));
  }

  /** What standard output gets of an update. CSV holds rows alone. */
  of(update: LiveUpdate): string {
    if ("rows" in update) return this.#rows(update.rows);
    if (this.#isCsv) return "";
    if ("fill" in update)
      return `${JSON.stringify({ event: "fill", ...update.fill, ts_recv: String(update.fill.ts_recv) })}\n`;
    const { kind, message } = update.notice;
    return AMONG_ROWS.includes(kind) ? `${JSON.stringify({ event: kind, message })}\n` : "";
  }

  #rows({ origin, times, mid, features }: FeatureRows): string {
    const columns = [mid, ...features];
    const [missing, end] = this.#isCsv ? ["", "\n"] : ["null", "}\n"];
    const parts: string[] = [];
    for (let row = 0; row < times.length; row++) {
      const time = origin + BigInt(times[row]);
      parts.push(this.#isCsv ? String(time) : `{"${TIME_COLUMN}":"${time}"`);
      for (let at = 0; at < columns.length; at++) {
        const value = columns[at][row];
        const cell = this.#cells[at];
        if (cell.text === "" || !Object.is(value, cell.value)) {
          cell.value = value;
          cell.text = cell.lead + (Number.isFinite(value) ? spell(value) : missing);
        }
        parts.push(cell.text);
      }
      parts.push(end);
    }
    return parts.join("");
  }
}

/** As `run`'s CSV spells it, so that a reader takes the column for floats. */
function spell(value: number): string {
  const size = Math.abs(value);
  if (size === 0) return 1 / value < 0 ? "-0.0" : "0.0";
  if (size < 1e-5 || size >= 1e16) return value.toExponential().replace("+", "");
  // `String` would keep the text in a cache, which every garbage collection then has to copy.
  return Number.isInteger(value) ? `${value}.0` : JSON.stringify(value);
}

export function formatFill({ ts_recv, side, size, price, position }: PaperFill): string {
  return `${formatTimestamp(ts_recv)} paper ${side} of ${size} at ${price}, position ${position}`;
}

export function formatLiveEnd(
  { records, rows, gaps, forecast, paper, recordings }: LiveStatus,
  fillsPath?: string,
): string {
  const lines = [`${counted(records, "record")} gave ${counted(rows, "row")}, with ${counted(gaps, "gap")}.`];
  if (forecast) {
    const [ic, promised] = [forecast.ic, forecast.promised_ic].map((value) =>
      formatSigned(value ?? undefined),
    );
    lines.push(`The forecast's IC at ${forecast.horizon_s} s was ${ic}, against ${promised} in research.`);
  }
  if (paper) {
    const where = paper.fills > 0 && fillsPath ? ` They are in ${fillsPath}.` : "";
    lines.push(
      `On paper, ${counted(paper.fills, "fill")} made ${formatSigned(paper.net_pnl, 2)} net.${where}`,
    );
  }
  if (recordings.length > 0)
    lines.push(`Recorded ${counted(recordings.length, "file")}, the last ${recordings.at(-1)}.`);
  return lines.join("\n");
}
