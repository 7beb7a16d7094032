import { Random } from "../../engine/random.js";

const START_US = Date.parse("2024-03-01T00:00:00Z") * 1000;
const DEPTH = 25;
const LEVELS_PER_MESSAGE = 10;
const TARDIS = "exchange,symbol,timestamp,local_timestamp";

type Pair = readonly [price: string, size: string];

interface Message {
  readonly us: number;
  readonly bids: readonly Pair[];
  readonly asks: readonly Pair[];
  /** The whole of each side after it. */
  readonly book: readonly (readonly Pair[])[];
}

/** A snapshot, then messages that each change ten sizes. */
function* messagesOf(count: number): Generator<Message> {
  const random = new Random(1, "levels");
  const level = (side: number, at: number): Pair => [
    (61_234 + (side === 0 ? -0.1 : 0.1) * (at + 1)).toFixed(1),
    ((1 + random.below(20_000)) / 1000).toFixed(3),
  ];
  const book = [0, 1].map((side) => Array.from({ length: DEPTH }, (_, at) => level(side, at)));
  yield { us: START_US, bids: book[0], asks: book[1], book };
  for (let index = 1; index < count; index++) {
    const [bids, asks] = [0, 1].map((side) =>
      Array.from({ length: LEVELS_PER_MESSAGE / 2 }, (_, step) => {
        const at = 5 * step + random.below(5);
        return (book[side][at] = level(side, at));
      }),
    );
    yield { us: START_US + 10_007 * index, bids, asks, book };
  }
}

const start = (us: number): string => `venue,BTCUSDT,${us - 2000},${us}`;
const textOf = (count: number, header: string[], line: (message: Message, index: number) => string): string =>
  [...header, ...Array.from(messagesOf(count), line), ""].join("\n");

/** One synthetic market of this many messages, in each format of levels. */
export const LEVEL_FILES = {
  updates: (count: number) =>
    textOf(count, [`${TARDIS},is_snapshot,side,price,amount`], ({ us, bids, asks }, index) =>
      [...bids.map((one) => `bid,${one.join()}`), ...asks.map((one) => `ask,${one.join()}`)]
        .map((level) => `${start(us)},${index === 0},${level}`)
        .join("\n"),
    ),
  trades: (count: number) =>
    textOf(
      count,
      [`${TARDIS},id,side,price,amount`],
      ({ us, asks }, index) => `${start(us)},${index + 1},buy,${asks[0].join()}`,
    ),
  snapshots(count: number) {
    const names = Array.from({ length: DEPTH }, (_, at) =>
      ["asks", "bids"].map((side) => `${side}[${at}].price,${side}[${at}].amount`),
    );
    return textOf(count, [[TARDIS, names].join()], ({ us, book: [bids, asks] }) =>
      [start(us), bids.map((bid, at) => [asks[at], bid])].join(),
    );
  },
  binance: (count: number) =>
    textOf(count, [], ({ us, bids, asks }, id) => {
      const data = {
        e: "depthUpdate",
        E: Math.floor(us / 1000),
        s: "BTCUSDT",
        U: id,
        u: id,
        b: bids,
        a: asks,
      };
      return `${us} ${JSON.stringify(id === 0 ? { lastUpdateId: 0, bids, asks } : { stream: "btcusdt@depth", data })}`;
    }),
  bybit: (count: number) =>
    textOf(count, [], ({ us, bids, asks }, id) =>
      JSON.stringify({
        topic: "orderbook.500.BTCUSDT",
        type: id === 0 ? "snapshot" : "delta",
        ts: Math.floor(us / 1000),
        data: { s: "BTCUSDT", b: bids, a: asks, u: id + 2 },
      }),
    ),
};
