import type { OnBytes } from "../../data/bytes/open-bytes.js";
import { clearBefore } from "../../data/instruments/select-book.js";
import { openBook, type ReadOptions } from "../../data/open-book.js";
import { mergeAnomalies } from "../../data/records/anomalies.js";
import type { Anomalies, BookStream } from "../../data/records/book-stream.js";
import { splitChunk } from "../../data/records/record-builder.js";
import { INSTRUMENT, RECORD_WORDS, type RecordChunk } from "../../data/records/record.js";
import { withDataFile } from "../../data/with-data-file.js";
import { InputError } from "../../errors.js";
import { borrow, type Loan } from "../../loan.js";
import { nameOf } from "../../storage/list-files.js";
import type { DataFile } from "../../storage/local/data-file.js";
import type { Chain } from "./chain.js";
import { fromCut, untilCut } from "./legs.js";
import { SharedRecords } from "./shared-records.js";

/** Reads the files of a chain as one stream, one open at a time. */
export class ChainReader {
  /** The index of the file being read. */
  index = 0;
  readonly #files: readonly DataFile[];
  readonly #chain: Chain;
  readonly #read: ReadOptions;
  readonly #onBytes?: OnBytes;
  readonly #streams: BookStream[] = [];
  readonly #boundaries: (SharedRecords | undefined)[];
  #loan?: Loan<BookStream>;
  #bytesBefore = 0;
  #rolls = 0;

  constructor(first: DataFile, read: ReadOptions, chain: Chain, onBytes?: OnBytes) {
    this.#files = [first, ...chain.links.map(({ file }) => file)];
    this.#chain = chain;
    this.#read = { ...read, carried: new Map() };
    this.#onBytes = onBytes;
    // The reader of `columns:` leaves out shared rows itself, before they can upset its open orders.
    this.#boundaries = chain.links.map(({ from, sharedUntil }) =>
      sharedUntil && !read.columns ? new SharedRecords(BigInt(from), BigInt(sharedUntil)) : undefined,
    );
  }

  async open(): Promise<BookStream> {
    const first = await this.#openFile();
    const { opensAt, closesAt } = this.#chain;
    let chunks: AsyncIterable<RecordChunk> = this.#chunks(first);
    if (opensAt) chunks = fromCut(chunks, BigInt(opensAt));
    if (closesAt) chunks = untilCut(chunks, BigInt(closesAt));
    const { name, sizeScale, strict } = first;
    return {
      name,
      sizeScale,
      strict,
      chunks,
      anomalies: () => this.#anomalies(),
      places: () => this.#places(),
    };
  }

  async close(): Promise<void> {
    await this.#loan?.abandon();
  }

  async #openFile(): Promise<BookStream> {
    const onBytes = (bytes: number): void => this.#onBytes?.(this.#bytesBefore + bytes);
    this.#loan = await borrow<BookStream>((use) =>
      withDataFile(this.#files[this.index], this.#read, async (path, options) =>
        use(await openBook(path, options, onBytes)),
      ),
    );
    this.#streams.push(this.#loan.value);
    return this.#loan.value;
  }

  async *#chunks(first: BookStream): AsyncGenerator<RecordChunk> {
    let instrument: number | undefined;
    for (let stream = first; ; stream = await this.#openFile()) {
      if (stream.sizeScale !== first.sizeScale) {
        throw new InputError(
          `${stream.name} continues ${first.name}, but its sizes have another scale. Save both alike.`,
        );
      }
      let isFirst = true;
      for await (const chunk of this.#boundaries[this.index - 1]?.without(stream.chunks) ?? stream.chunks) {
        if (chunk.length === 0) continue;
        if (isFirst && instrument !== undefined && instrument !== chunk[INSTRUMENT]) {
          this.#rolls++;
          yield clearBefore(chunk, 0);
        }
        isFirst = false;
        instrument = chunk[chunk.length - RECORD_WORDS + INSTRUMENT];
        // Short files may all lie within one overlap.
        for (let next = this.index; this.#boundaries[next]; next++) this.#boundaries[next]?.note(chunk);
        yield* splitChunk(chunk);
      }
      await this.#loan?.end();
      if (this.index === this.#files.length - 1) return;
      this.#bytesBefore += this.#files[this.index++].bytes;
    }
  }

  /** What is odd in a file that two legs read is counted by the earlier one. */
  #counted(): BookStream[] {
    return this.#streams.slice(this.#chain.opensAt ? 1 : 0);
  }

  #anomalies(): Anomalies {
    const shared = this.#boundaries.reduce((sum, boundary) => sum + (boundary?.count ?? 0), 0);
    return mergeAnomalies(...this.#counted().map((stream) => stream.anomalies()), {
      shared_records: shared,
      instrument_id_change: this.#rolls,
    });
  }

  #places(): Record<string, string> {
    const places = this.#counted().flatMap((stream) =>
      Object.entries(stream.places?.() ?? {}).map(
        ([kind, place]) => [kind, `${place} of ${nameOf(stream.name)}`] as const,
      ),
    );
    return Object.fromEntries(places.reverse());
  }
}
