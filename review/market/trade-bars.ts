import type { Period } from "../../analysis/statistics/row-chunks.js";
import type { BookStream } from "../../engine/data/records/book-stream.js";
import {
  ASK,
  BID,
  CODES,
  F_SNAPSHOT,
  HEADER,
  KIND_STATE_ONLY,
  PRICE,
  TRADE,
  UNDEFINED_PRICE_HIGH,
} from "../../engine/data/records/record.js";
import { priceAt, sizeAt } from "../../engine/data/records/record-fields.js";
import { InputError } from "../../engine/errors.js";
import { type Bar, Bars, Indicator } from "../../engine/feature/index.js";
import { formatWhole } from "../../engine/text/numbers.js";
import { NS_PER_SECOND } from "../../engine/time/timestamp.js";
import { visitCompleteEvents } from "./complete-events.js";
import { type BarSpec, MAX_BARS } from "./series.js";

export function checkBarCount(count: number): void {
  if (count <= MAX_BARS) return;
  throw new InputError(
    `That makes more than ${formatWhole(MAX_BARS)} bars. Choose larger bars, or one file.`,
  );
}

/** The toolkit's closed bars, from the trades in `periods`. All times are seconds since `origin`. */
export async function tradeBars(
  stream: BookStream,
  origin: bigint,
  periods: readonly Period[],
  { kind, size, heikinAshi }: BarSpec,
): Promise<Bar[]> {
  const bars = Bars[kind === "mid" ? "time" : kind](size, { heikinAshi });
  const closed: Bar[] = [];
  bars.track(new Indicator<Bar>(() => (bar) => (checkBarCount(closed.push(bar)), NaN)));

  const end = periods[periods.length - 1].to;
  // One object for every trade, as in a replay: a fresh one each would cost several times the reading.
  const trade = {
    action: "trade" as const,
    sign: 0,
    price: NaN,
    size: NaN,
    time: NaN,
    completeTime: NaN,
    orderAge: NaN,
    level: NaN,
    sizeAhead: NaN,
    previousPrice: NaN,
    previousSize: NaN,
    orderNumber: NaN,
  };
  let current = 0;
  const until = origin + BigInt(Math.round(end * NS_PER_SECOND)) - 1n;
  await visitCompleteEvents(stream, origin, until, (chunk, at, time, complete) => {
    const codes = chunk[at + CODES];
    if (((codes >> 16) & 0xff) !== TRADE || (codes & F_SNAPSHOT) !== 0) return;
    if ((chunk[at + HEADER] & (KIND_STATE_ONLY << 8)) !== 0 || chunk[at + PRICE + 1] === UNDEFINED_PRICE_HIGH)
      return;
    const completeTime = complete / NS_PER_SECOND;
    while (current + 1 < periods.length && completeTime >= periods[current].to) current++;
    if (completeTime < periods[current].from) return;
    const side = codes >>> 24;
    trade.sign = side === BID ? 1 : side === ASK ? -1 : 0;
    trade.price = priceAt(chunk, at);
    trade.size = sizeAt(chunk, at, stream.sizeScale) / stream.sizeScale;
    trade.time = time / NS_PER_SECOND;
    trade.completeTime = completeTime;
    bars.update(trade);
  });
  // Reading after the end closes the last time bar.
  bars.last(end + size);
  return closed;
}
