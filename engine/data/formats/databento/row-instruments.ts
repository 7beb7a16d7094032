import type { RecordDraft } from "../../records/record-builder.js";
import { carry, type Reading } from "../../records/record-source.js";
import { dayOfWords } from "../../records/symbols.js";
import { detached } from "../../table/batch.js";
import type { RowReader } from "../../table/row-reader.js";
import type { DatabentoColumns } from "./columns.js";

export const MAX_U32 = 0xffffffff;

/** Reads each row's instrument id, and learns its symbol. */
export class RowInstruments {
  readonly #reading: Reading;
  readonly #row: RowReader;
  readonly #at: DatabentoColumns;
  /** For a file that has lost its instrument ids. */
  readonly #idsOfSymbols: Map<string, number>;
  readonly #symbolsOfIds: Map<number, string> = new Map();

  constructor(reading: Reading, row: RowReader, at: DatabentoColumns) {
    this.#reading = reading;
    this.#row = row;
    this.#at = at;
    this.#idsOfSymbols = carry(reading, "ids of symbols", () => new Map<string, number>());
  }

  read(draft: RecordDraft): void {
    const at = this.#at;
    const row = this.#row;
    const id =
      at.instrument_id < 0 ? this.#idOf(row.text(at.symbol)) : row.integer(at.instrument_id, 0, MAX_U32);
    draft.instrument = id;
    if (row.lengthOf(at.symbol) === 0 || row.equals(at.symbol, this.#symbolsOfIds.get(id) ?? "")) return;
    const symbol = detached(row.text(at.symbol));
    this.#symbolsOfIds.set(id, symbol);
    this.#reading.symbols.learn(id, [symbol], dayOfWords(draft.tsRecv.low, draft.tsRecv.high));
  }

  #idOf(symbol: string): number {
    const id = this.#idsOfSymbols.get(symbol) ?? this.#idsOfSymbols.size;
    if (id === this.#idsOfSymbols.size) this.#idsOfSymbols.set(detached(symbol), id);
    return id;
  }
}
