import { basename, dirname, join } from "node:path";
import { InputError } from "../../../errors.js";
import { findFile } from "../../../storage/list-files.js";
import { HEAD_BYTES, openBytes } from "../../bytes/open-bytes.js";
import { countAnomaly } from "../../records/anomalies.js";
import { Int64 } from "../../records/int64.js";
import { LEVEL_SIZE_SCALE, LevelWriter } from "../../records/level-writer.js";
import { BID, type RecordChunk } from "../../records/record.js";
import { RecordBuilder } from "../../records/record-builder.js";
import type { Format, Reading } from "../../records/record-source.js";
import { Symbols } from "../../records/symbols.js";
import { detached } from "../../table/batch.js";
import { openCsv } from "../../table/csv.js";
import { CellError } from "../../table/table.js";
import { DepthStream } from "./depth-stream.js";
import { headerWith, VendorRows } from "./vendor-rows.js";
import { NamedBooks } from "./named-books.js";
import type { PriceLevel } from "./published-side.js";

const COLUMNS = ["timestamp", "first_update_id", "last_update_id", "side", "update_type", "price", "qty"];
const MAX_ID = Number.MAX_SAFE_INTEGER;

/** The rows that share an update id. */
interface Group {
  readonly symbol: string;
  readonly time: Int64;
  readonly isSnapshot: boolean;
  readonly id: number;
  readonly follows: number;
  readonly bids: PriceLevel[];
  readonly asks: PriceLevel[];
}

/** The name of the file of snapshots that goes with this file of updates, as a list of one or none. */
export function depthSnapshotNames(updatesName: string): string[] {
  const name = updatesName.replace(/(?<=depth[-_])update/i, "snap");
  return name === updatesName ? [] : [name];
}

async function* groupsOf(reading: Reading): AsyncGenerator<Group> {
  const header = headerWith(reading, COLUMNS);
  if (!header)
    throw new InputError(`${reading.name} lacks the columns of Binance's depth files. Download it again.`);
  const table = openCsv(reading, header);
  const rows = new VendorRows(reading, table, "binance rows", () => undefined);
  const [time, first, last, side, type, price, size] = COLUMNS.map((name) => rows.column(name));
  const [symbol, previous] = [rows.optional("symbol"), rows.optional("pu")];
  const { row } = rows;
  const groups: Group[] = [];

  function convert(): void {
    const kind = row.text(type).toLowerCase();
    if (kind !== "snap" && kind !== "set")
      throw new CellError("is neither snap nor set. Mend or remove the line");
    const id = row.integer(last, 0, MAX_ID);
    let group = groups.at(-1);
    if (group?.id !== id || group.isSnapshot !== (kind === "snap") || !row.equals(symbol, group.symbol)) {
      const named = row.integer(previous, -1, MAX_ID, -1);
      const follows = named >= 0 ? named : row.integer(first, 0, MAX_ID) - 1;
      const levels = { bids: [], asks: [] };
      group = {
        symbol: detached(row.text(symbol)),
        time: new Int64(),
        isSnapshot: kind === "snap",
        id,
        follows,
        ...levels,
      };
      rows.arrival(time, group.time);
      groups.push(group);
    } else reading.otherRecords++;
    group[rows.side(side) === BID ? "bids" : "asks"].push(rows.level(price, size));
  }

  const converter = { builder: new RecordBuilder(), prepare: () => undefined, convert };
  for await (const batch of table.batches) {
    rows.study(batch, [price, size]);
    row.convertBatch(batch, converter);
    yield* groups.splice(0, groups.length - 1);
  }
  yield* groups;
}

async function* groupsBeside(reading: Reading): AsyncGenerator<Group> {
  for (const name of depthSnapshotNames(basename(reading.path))) {
    const path = join(dirname(reading.path), name);
    if (!(await findFile(path))) return;
    const input = await openBytes(path, path);
    try {
      const head = await input.peek(HEAD_BYTES);
      yield* groupsOf({ ...reading, path, name: path, input, head, symbols: new Symbols() });
    } finally {
      await input.close();
    }
  }
}

async function* readDepth(reading: Reading): AsyncGenerator<RecordChunk> {
  const writer = new LevelWriter(reading);
  const { builder, draft } = writer;
  const output = { writer, anomalies: reading.anomalies };
  const books = new NamedBooks(reading, "binance tables", () => new DepthStream());

  function write(group: Group): void {
    const { instrument, state } = books.of(group.symbol);
    draft.instrument = instrument;
    draft.tsRecv.copy(group.time);
    draft.tsEvent.copy(group.time);
    countAnomaly(reading.anomalies, "no_arrival_time");
    if (group.isSnapshot) state.snapshot(group, output);
    else state.update(group, output);
    if (builder.isGroupEmpty) writer.pass();
    builder.endEvent();
    builder.endGroup();
  }

  const snapshots = groupsBeside(reading);
  try {
    let next = await snapshots.next();
    for await (const group of groupsOf(reading)) {
      for (; !next.done && !next.value.time.isAfter(group.time); next = await snapshots.next())
        write(next.value);
      write(group);
      yield builder.take();
    }
  } finally {
    await snapshots.return(undefined);
  }
}

/** Binance's historical depth downloads: a file of updates, and beside it one of snapshots. */
export const binanceCsv: Format = {
  id: "binance-csv",
  open: (reading) =>
    headerWith(reading, COLUMNS) && {
      description: "Binance depth CSV",
      sizeScale: LEVEL_SIZE_SCALE,
      chunks: readDepth(reading),
    },
};
