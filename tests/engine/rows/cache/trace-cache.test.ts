import { readdirSync, readFileSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { openBook } from "../../../../engine/data/open-book.js";
import type { BookStream } from "../../../../engine/data/records/book-stream.js";
import { RecordBuilder } from "../../../../engine/data/records/record-builder.js";
import { ASK, BID, SET_LEVEL } from "../../../../engine/data/records/record.js";
import { boundFeature } from "../../../../engine/registry/bind-feature.js";
import type { FeatureColumn } from "../../../../engine/replay/runtime/feature-module.js";
import { replay, type ReplayRequest } from "../../../../engine/replay/runtime/replay.js";
import { replayThroughTraces, type TracePlace } from "../../../../engine/rows/cache/trace-cache.js";
import { bookStreamOf } from "../../../support/book-stream.js";
import { scratchFolder } from "../../../support/folders.js";
import { ESH4, hasRealData } from "../../../support/prerequisites.js";
import {
  BOOK_FIELDS,
  damagedMarket,
  digestOf,
  EVENT_FIELDS,
  outcomeOf,
  probe,
} from "../../replay/damaged-market.js";
import { at, OPENING, quote } from "../scripted-rows.js";

type Open = () => BookStream | Promise<BookStream>;
const EACH_SECOND = { period: 1e9, maxGapS: 5 };
const EACH_EVENT = { period: "event" as const, maxGapS: 5 };
let digests: FeatureColumn[];
let damaged: Open;

beforeAll(async () => {
  const records = damagedMarket(2, 40_000);
  damaged = () => bookStreamOf("test", records);
  const books = await digestOf("books", "onBook", BOOK_FIELDS);
  const rows = await digestOf("rows", "value", ["it.time", "it.bidSize(1)"]);
  const size = await probe("size", "return { value: (book) => book.bidDepth(10) + book.askDepth(10) };");
  const { module } = (await digestOf("events", "onEvent", [...EVENT_FIELDS, "inputs.size.value()"])).feature;
  digests = [books, rows, { name: "events", feature: boundFeature(module, {}, { size: size.feature }) }];
});

/** A cache that holds the traces of a replay with no features. */
async function traced(open: Open, clock: ReplayRequest["clock"], changes: Partial<TracePlace> = {}) {
  const place = { directory: scratchFolder(), maxBytes: 1e9, name: "a", records: 1000, ...changes };
  async function play(columns: FeatureColumn[]) {
    let read = false;
    const outcome = await outcomeOf((consume) =>
      replayThroughTraces(
        { clock, columns },
        place,
        async (use) => ((read = true), use(await open())),
        consume,
      ),
    );
    return { ...outcome, read };
  }
  const expected = async (columns: FeatureColumn[], read: boolean) => ({
    ...(await outcomeOf(async (consume) => replay(await open(), { clock, columns }, consume))),
    read,
  });
  await play([]);
  return { play, expected, directory: place.directory };
}

function streamOf(records: Parameters<RecordBuilder["add"]>[0][]): Open {
  const builder = new RecordBuilder();
  records.forEach((record) => builder.add(record));
  const chunk = builder.take();
  return () => bookStreamOf("test", chunk);
}

describe("cached traces", () => {
  it.each([EACH_EVENT, EACH_SECOND])(
    "show new features the same bits as the records, with period $period",
    async (clock) => {
      const { play, expected } = await traced(damaged, clock);
      const played = await play(digests);
      expect(played.rows).toBeGreaterThan(500);
      expect(played).toEqual(await expected(digests, false));
      expect(await play(digests.slice(0, 2))).toEqual(await expected(digests.slice(0, 2), false));
    },
  );

  it.skipIf(!hasRealData())("do so on ESH4", async () => {
    const { play, expected } = await traced(() => openBook(ESH4, {}), EACH_SECOND);
    expect(await play(digests)).toEqual(await expected(digests, false));
  });

  it("do so where every record shifts the book and brings new numbers", async () => {
    const levels = Array.from({ length: 12_000 }, (_, i) =>
      quote(i / 100, i % 2 ? BID : ASK, i % 2 ? 1 + i : 1e6 - i, 1, { action: SET_LEVEL, size: 1 + i }),
    );
    const { play, expected } = await traced(streamOf(levels), { ...EACH_EVENT, maxSpreadBps: "off" });
    expect(await play(digests)).toEqual(await expected(digests, false));
  });

  it("do so over more than 100 days, with more rows than many columns leave room for", async () => {
    const days = [1, 80, 150].flatMap((day) =>
      [0, 1].map((i) => quote(day * 86_400 + 200 * i, BID, 98, day + i + 9)),
    );
    const { play, expected } = await traced(streamOf([...OPENING, ...days]), { period: 50e6, maxGapS: 600 });
    const columns = Array.from({ length: 70 }, () => digests[0]).concat(digests);
    const [played, replayed] = [await play(columns), await expected(columns, false)];
    expect(played.summary.span?.last).toBe(at(150 * 86_400 + 200));
    expect(played).toEqual(replayed);
  });

  it.each([
    ["a deep level", "return { value: (book) => book.bidSize(book.time > LATE ? 11 : 0) };"],
    [
      "a queue, and hides the refusal",
      "return { value(book) { try { return book.time > LATE ? book.bidOrderSize(0, 0) : 0; } catch { return -1; } } };",
    ],
    [
      "the size ahead",
      "let x = 0; return { onEvent(e) { if (e.time > LATE) x = e.sizeAhead; }, value: () => x };",
    ],
    [
      "events by a name that it builds",
      'let x = 0; return { ["on" + "Event"](e) { x = e.size; }, value: () => x };',
    ],
    [
      "nothing, but throws",
      'return { value(book) { if (book.time > LATE) throw new Error("no"); return 1; } };',
    ],
  ])("give way to the records when a feature reads %s", async (_, body) => {
    const quotes = Array.from({ length: 40_000 }, (_, i) =>
      quote(i / 100, i % 2 ? BID : ASK, i % 2 ? 99 - (i % 30) : 101 - i / 1e5, 9 + i),
    );
    const { play, expected } = await traced(streamOf([...OPENING, ...quotes]), EACH_SECOND);
    const columns = [digests[0], await probe("late", body.replace("LATE", "390"))];
    expect(await play(columns)).toEqual(await expected(columns, true));
  });

  it.each(["flipped", "cut"])("are made again if they were %s", async (damage) => {
    const { play, expected, directory } = await traced(damaged, EACH_SECOND);
    const path = join(directory, readdirSync(directory)[0]);
    const bytes = readFileSync(path);
    if (damage === "cut") truncateSync(path, bytes.length - 5000);
    else
      writeFileSync(
        path,
        bytes.fill(bytes[bytes.length - 5000] ^ 1, bytes.length - 5000, bytes.length - 4999),
      );
    expect(await play(digests)).toEqual(await expected(digests, true));
    expect((await play(digests)).read).toBe(true);
    expect((await play(digests)).read).toBe(false);
  });

  it("never push out those in use, but do replace those left unused", async () => {
    const room = { maxBytes: 4e6, records: 40_000 };
    const { directory } = await traced(damaged, EACH_SECOND, room);
    await traced(damaged, EACH_SECOND, { ...room, directory, name: "b" });
    expect(readdirSync(directory)).toEqual(["trace-a"]);
    utimesSync(join(directory, "trace-a"), 0, 0);
    await traced(damaged, EACH_SECOND, { ...room, directory, name: "b" });
    expect(readdirSync(directory)).toContain("trace-b");
  });
});
