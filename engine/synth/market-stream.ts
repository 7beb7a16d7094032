import { setImmediate } from "node:timers/promises";
import type { BookStream } from "../data/records/book-stream.js";
import { CHUNK_RECORDS, splitChunk } from "../data/records/record-builder.js";
import type { RecordChunk } from "../data/records/record.js";
import { dateOf } from "./instrument.js";
import type { MarketDay } from "./market-day.js";
import { booksOf, type MarketOptions, type MarketSettings, marketSettings } from "./market-options.js";
import { openMarketDay } from "./signal-gain.js";

/** Of several books, the first that is no leader. */
function firstBookOf(options: MarketOptions): MarketSettings {
  const settings = marketSettings(options);
  return booksOf(settings)[Number(settings.leadS > 0)];
}

/** One day of a generated market, counted from 0: the records that `writeMarket` puts in its file. */
export function marketStream(options: MarketOptions, day: number = 0): BookStream {
  return bookStream(firstBookOf(options), day);
}

/** The same for one of `booksOf`. */
export function bookStream(settings: MarketSettings, day: number): BookStream {
  const market = openMarketDay(settings, day);
  return {
    name: `the synthetic day ${dateOf(day)}`,
    sizeScale: 1,
    chunks: chunksOf(market, settings.durationS),
    anomalies: () => ({}),
  };
}

/** The drift of that day at each whole second from its open: all that could be known of the mid's next move. */
export function marketDrift(options: MarketOptions, day: number = 0): Float64Array {
  const settings = firstBookOf(options);
  const market = openMarketDay(settings, day);
  return Float64Array.from({ length: Math.floor(settings.durationS) }, (_, time) => {
    market.runUntil(time);
    market.tape.take();
    return market.driftAt(time);
  });
}

async function* chunksOf(market: MarketDay, durationS: number): AsyncGenerator<RecordChunk> {
  for (let time = 1; time < durationS; time++) {
    market.runUntil(time);
    if (market.tape.records < CHUNK_RECORDS / 2) continue;
    yield* splitChunk(market.tape.take());
    // Lets signals and timers through during a long day.
    await setImmediate();
  }
  market.runUntil(durationS);
  yield* splitChunk(market.tape.take());
}
