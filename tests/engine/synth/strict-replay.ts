import assert from "node:assert/strict";
import type { BookStream } from "../../../engine/data/records/book-stream.js";

interface Entry {
  time: number;
  id: number;
  price: number;
  size: number;
  flags: number;
  action: string;
  side: string;
}

/** The book after a complete event. */
export interface Moment {
  time: number;
  mid: number;
  spread: number;
  /** Orders at the best bid less orders at the best ask. */
  tilt: number;
  /** The event's records. */
  records: Entry[];
}

function entryAt(view: DataView, at: number): Entry {
  assert.equal(view.getUint8(at), 14);
  assert.equal(view.getUint8(at + 1), 0xa0);
  return {
    time: Number(view.getBigUint64(at + 40, true) % 86_400_000_000_000n) / 1e9,
    id: Number(view.getBigUint64(at + 16, true)),
    price: Number(view.getBigInt64(at + 24, true)) / 1e9,
    size: view.getUint32(at + 32, true),
    flags: view.getUint8(at + 36),
    action: String.fromCharCode(view.getUint8(at + 38)),
    side: String.fromCharCode(view.getUint8(at + 39)),
  };
}

/** Follows Databento's rules with none of the engine's code, and throws at the first record that breaks one. */
export async function strictReplay(stream: BookStream): Promise<Moment[]> {
  const orders = new Map<number, Entry>();
  const queues: Record<string, Map<number, number[]>> = { B: new Map(), A: new Map() };
  const join = (order: Entry) => {
    orders.set(order.id, order);
    queues[order.side].set(order.price, [...(queues[order.side].get(order.price) ?? []), order.id]);
  };
  const leave = ({ id, side, price }: Entry) => {
    orders.delete(id);
    const rest = queues[side].get(price)!.filter((other) => other !== id);
    if (rest.length > 0) queues[side].set(price, rest);
    else queues[side].delete(price);
  };
  const best = (side: string) => (side === "B" ? Math.max : Math.min)(...queues[side].keys());

  const apply = (entry: Entry, earlier: Entry[]) => {
    const resting = orders.get(entry.id);
    if (entry.action === "R") return assert.equal(orders.size, 0);
    assert.ok(entry.size > 0);
    if (entry.action === "T") return assert.equal(entry.price, best(entry.side === "B" ? "A" : "B"));
    if (entry.action === "A") {
      assert.equal(resting, undefined);
      return join(entry);
    }
    assert.ok(resting?.side === entry.side);
    if (entry.action === "F") {
      const place = earlier.filter(({ action }) => action === "F").length;
      assert.equal(queues[entry.side].get(best(entry.side))![place], entry.id, "fills follow the queue");
      return assert.ok(entry.size <= resting.size);
    }
    if (entry.action === "C") {
      assert.deepEqual([entry.size, entry.price], [resting.size, resting.price]);
      return leave(resting);
    }
    assert.equal(entry.action, "M");
    if (entry.price === resting.price && entry.size <= resting.size) return void orders.set(entry.id, entry);
    leave(resting);
    join(entry);
  };

  const moments: Moment[] = [];
  let records: Entry[] = [];
  let time = 0;
  for await (const chunk of stream.chunks) {
    const view = new DataView(chunk.buffer, chunk.byteOffset, chunk.byteLength);
    for (let at = 0; at < chunk.byteLength; at += 56) {
      const entry = entryAt(view, at);
      assert.ok(entry.time >= time);
      time = entry.time;
      apply(entry, records);
      records.push(entry);
      if (!(entry.flags & 128)) continue;

      const volume = (kind: string) => records.reduce((sum, r) => sum + (r.action === kind ? r.size : 0), 0);
      assert.equal(volume("F"), volume("T"));
      const [bid, ask] = [best("B"), best("A")];
      assert.ok(Number.isFinite(ask - bid) && bid < ask);
      const tilt = queues.B.get(bid)!.length - queues.A.get(ask)!.length;
      moments.push({ time, mid: (bid + ask) / 2, spread: ask - bid, tilt, records });
      records = [];
    }
  }
  assert.equal(records.length, 0, "the last event is complete");
  return moments;
}
