import { countAnomaly } from "../../records/anomalies.js";
import { Int64 } from "../../records/int64.js";
import { F_SNAPSHOT } from "../../records/record.js";
import type { RecordDraft } from "../../records/record-builder.js";
import type { Reading } from "../../records/record-source.js";
import type { Batch } from "../../table/batch.js";
import { NumberStyle } from "../../table/numbers.js";
import { peek } from "../../table/peek.js";
import { RoundingWatch } from "../../table/rounding-watch.js";
import type { RowReader } from "../../table/row-reader.js";
import { CellError, type Table } from "../../table/table.js";
import { TimeReader } from "../../table/times.js";

export type TimeColumns = Readonly<Record<"ts_recv" | "ts_event" | "flags", number>>;

const HALF_HOUR_S = 1800;
const HOUR_S = 3600;
const MAX_OFFSET_S = 14 * HOUR_S;
/** The most that a record takes from the exchange to the vendor. */
const MAX_LATENCY_S = 5;
/** How many live records vote on the offset, and how many rows of a snapshot are read to reach them. */
const VOTERS = 50;
const MAX_SNAPSHOT_ROWS = 500_000;

/** How far `ts_recv` is ahead of `ts_event`, if that is a time zone's offset. */
function zoneOffsetS(received: Int64, happened: Int64): number | undefined {
  const aheadS = (received.toNumber() - happened.toNumber()) / 1e9;
  const offsetS = Math.round(aheadS / HALF_HOUR_S) * HALF_HOUR_S;
  return Math.abs(aheadS - offsetS) <= MAX_LATENCY_S && Math.abs(offsetS) <= MAX_OFFSET_S
    ? offsetS
    : undefined;
}

/**
 * By how many seconds a `ts_recv` with no zone is ahead of UTC, as after `tz_convert` and `tz_localize(None)`
 * in pandas, which leave `ts_event` alone. Undefined where it has a zone.
 */
export async function findLocalOffset(
  table: Table,
  at: TimeColumns,
): Promise<{ offsetS?: number; table: Table }> {
  if (at.ts_recv < 0 || at.ts_event < 0) return { table };
  const readers = [0, 1].map(() => new TimeReader({ defaultsToNs: true }, new NumberStyle()));
  const times = [new Int64(), new Int64()];
  const votes: (number | undefined)[] = [];
  function vote(batch: Batch, row: number): void {
    const cells = [batch.cell(row, at.ts_recv), batch.cell(row, at.ts_event)];
    if (!cells.every((cell, index) => readers[index].read(cell, 0, cell.length, times[index]))) return;
    if (at.flags < 0 || (Number(batch.cell(row, at.flags)) & F_SNAPSHOT) === 0)
      votes.push(zoneOffsetS(times[0], times[1]));
  }
  const peeked = await peek(table, (batch, rows) => {
    try {
      for (let row = 0; row < batch.length && votes.length < VOTERS; row++) vote(batch, row);
    } catch (error) {
      // It is reported when its row is read, which knows the place.
      if (error instanceof CellError) return true;
      throw error;
    }
    return readers[0].zoneless === 0 || votes.length > 0 || rows >= MAX_SNAPSHOT_ROWS;
  });
  const winner = votes.find((one) => votes.filter((other) => other === one).length > votes.length / 2);
  return { offsetS: readers[0].zoneless > 0 ? winner : undefined, table: peeked.table };
}

/** Reads each row's `ts_recv` and `ts_event`, either of which can stand in for the other. */
export class RecordTimes {
  readonly #reading: Reading;
  readonly #row: RowReader;
  readonly #at: TimeColumns;
  readonly #received: TimeReader;
  readonly #happened: TimeReader;
  readonly #long: RoundingWatch = new RoundingWatch();
  #offsetS: number | undefined;

  constructor(reading: Reading, row: RowReader, at: TimeColumns, offsetS: number | undefined) {
    this.#reading = reading;
    this.#row = row;
    this.#at = at;
    this.#offsetS = offsetS;
    this.#received = new TimeReader({ defaultsToNs: true }, row.style);
    this.#happened = new TimeReader({ defaultsToNs: true }, row.style);
  }

  get looksRounded(): boolean {
    return this.#long.looksRounded || (this.#at.ts_recv < 0 ? this.#happened : this.#received).looksRounded;
  }

  /** `stale` says that `ts_event` can be much older than the record, as in a snapshot. */
  read({ tsRecv, tsEvent }: RecordDraft, stale: boolean): void {
    const at = this.#at;
    const row = this.#row;
    const received = row.time(at.ts_recv, this.#received, tsRecv);
    const happened = row.time(at.ts_event, this.#happened, tsEvent);
    if (!received && !happened) throw new CellError("gives the record no time. Mend or remove the line");
    this.#long.see(row, received ? at.ts_recv : at.ts_event);
    if (received && this.#offsetS !== undefined)
      this.#toUtc(tsRecv, happened && !stale ? tsEvent : undefined, this.#offsetS);
    if (!happened) tsEvent.copy(tsRecv);
    if (received) return;
    tsRecv.copy(tsEvent);
    countAnomaly(this.#reading.anomalies, "no_ts_recv");
  }

  #toUtc(received: Int64, happened: Int64 | undefined, before: number): void {
    const shown = happened && zoneOffsetS(received, happened);
    // The offset moves by an hour when summer time begins or ends.
    const offsetS = shown !== undefined && Math.abs(shown - before) === HOUR_S ? shown : before;
    this.#offsetS = offsetS;
    if (offsetS === 0) return;
    this.#row.note("local_ts_recv");
    if (!this.#reading.options.strict)
      received.setBigInt(received.toBigInt() - BigInt(offsetS) * 1_000_000_000n);
  }
}
