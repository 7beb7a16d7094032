import type { BookChange, Disconnect, Trade } from "tardis-dev";
import { ByteReader } from "../../data/bytes/byte-reader.js";
import { DepthStream } from "../../data/formats/crypto/depth-stream.js";
import { LevelFields } from "../../data/formats/crypto/message-fields.js";
import { emptyNotes } from "../../data/open-records.js";
import { LEVEL_SIZE_SCALE, LevelWriter } from "../../data/records/level-writer.js";
import { ASK, BID, NO_SIDE, type RecordChunk } from "../../data/records/record.js";
import type { Reading } from "../../data/records/record-source.js";
import { InputError } from "../../errors.js";
import type { LiveSource } from "./live-source.js";
import { unlessAborted } from "./waits.js";

/** The library ends a connection that has brought nothing for this long. */
const SILENCE_MS = 60_000;
const AGGRESSORS = { buy: BID, sell: ASK, unknown: NO_SIDE };

type Normalised = BookChange | Trade | Disconnect;

async function* recordsOf(
  messages: AsyncIterator<Normalised>,
  reading: Reading,
  signal: AbortSignal,
  failures: readonly Error[],
): AsyncGenerator<RecordChunk> {
  const writer = new LevelWriter(reading);
  const { builder, draft } = writer;
  const output = { writer, anomalies: reading.anomalies };
  const fields = new LevelFields(reading.anomalies);
  const depth = new DepthStream();
  let id = 0;
  draft.instrument = 1;
  try {
    // The library's waits cannot be ended from outside, so they are left behind. It stops at its next message.
    for (let next; (next = await unlessAborted(messages.next(), signal)) && !next.done;) {
      const message = next.value;
      if (message.type === "disconnect")
        throw failures.at(-1) ?? new Error("the exchange closed the connection");
      draft.tsRecv.setBigInt(BigInt(message.localTimestamp.getTime()) * 1_000_000n);
      draft.tsEvent.copy(draft.tsRecv);
      if ("bids" in message) {
        const [bids, asks] = [message.bids, message.asks].map((side) =>
          side.map(({ price, amount }) => fields.level(price, amount)),
        );
        if (message.isSnapshot) depth.restate({ id, bids, asks }, output);
        else depth.update({ follows: id, id: ++id, bids, asks }, output);
      } else {
        const [price, size] = fields.level(message.price, message.amount);
        draft.price.setNumber(price);
        writer.trade(AGGRESSORS[message.side], size);
      }
      if (builder.isGroupEmpty) writer.pass();
      builder.endEvent();
      builder.endGroup();
      yield builder.take();
    }
  } finally {
    messages.return?.().catch(() => undefined);
  }
}

/** A crypto exchange's public websocket, through `tardis-dev`. Records are timed by their arrival here. */
export function exchangeSource(exchange: string, symbol: string): LiveSource {
  const name = `exchange:${exchange}/${symbol}`;
  return {
    name,
    reconnects: true,
    async *open(options, signal) {
      const tardis = await import("tardis-dev");
      const known = tardis.EXCHANGES.find((one) => one === exchange);
      if (!known)
        throw new InputError(`"${exchange}" is not an exchange. Choose from ${tardis.EXCHANGES.join(", ")}.`);
      const failures: Error[] = [];
      const messages = tardis.streamNormalized(
        {
          ...{ exchange: known, symbols: [symbol], timeoutIntervalMS: SILENCE_MS },
          withDisconnectMessages: true,
          onError: (error) => (failures[0] = error),
        },
        tardis.normalizeBookChanges,
        tardis.normalizeTrades,
      );
      const input = new ByteReader({ read: () => Promise.resolve(0), close: () => Promise.resolve() });
      const reading = { path: name, name, options, input, head: Buffer.alloc(0), ...emptyNotes() };
      reading.symbols.define(1, [symbol]);
      const chunks = recordsOf(messages, reading, signal, failures);
      yield { format: "exchange", description: name, sizeScale: LEVEL_SIZE_SCALE, reading, chunks };
    },
  };
}
