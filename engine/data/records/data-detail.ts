import type { BookStream } from "./book-stream.js";
import {
  ADD,
  CODES,
  F_MBP,
  F_TOB,
  HEADER,
  KIND_FLOW_ONLY,
  KIND_STATE_ONLY,
  MODIFY,
  ORDER_ID,
  RECORD_WORDS,
  SET_LEVEL,
  TRADE,
} from "./record.js";

/** How many records decide. */
const SAMPLE_RECORDS = 250_000;

/** What a book's data can tell a feature. */
export interface DataDetail {
  /** Single orders: ages, queue positions, fills and modifies. Without them there are only price levels. */
  readonly orders: boolean;
  /** How many orders rest at a level. */
  readonly orderCounts: boolean;
  /** Adds and cancels: of orders, or a level's growth and shrinkage net of trades. */
  readonly flow: boolean;
  readonly trades: boolean;
}

export const FULL_DETAIL: DataDetail = { orders: true, orderCounts: true, flow: true, trades: true };

/** Reads the start of the stream, and closes it. Undefined if that holds neither an order nor a level. */
export async function readDetail({ chunks }: Pick<BookStream, "chunks">): Promise<DataDetail | undefined> {
  const detail = { orders: false, orderCounts: false, flow: false, trades: false };
  let levels = false;
  let left = SAMPLE_RECORDS;
  for await (const chunk of chunks) {
    for (let at = 0; at < chunk.length && left > 0; at += RECORD_WORDS, left--) {
      const action = (chunk[at + CODES] >> 16) & 0xff;
      const kind = chunk[at + HEADER] >> 8;
      const places = (action === ADD || action === MODIFY) && (kind & KIND_FLOW_ONLY) === 0;
      if (action === TRADE) detail.trades = true;
      else if (places && (chunk[at + CODES] & (F_TOB | F_MBP)) === 0) detail.orders = true;
      else if (places || action === SET_LEVEL) {
        levels = true;
        detail.flow ||= (kind & KIND_STATE_ONLY) === 0;
        detail.orderCounts ||= action === SET_LEVEL && chunk[at + ORDER_ID] > 0;
      }
    }
    if (left === 0 || (detail.orders && detail.trades)) break;
  }
  // A day of orders can open with hours of pre-open, so only its end proves that it has no trades.
  if (detail.orders) return { ...FULL_DETAIL, trades: detail.trades || left === 0 };
  return levels ? detail : undefined;
}

/** The part of a bound feature that tells what it reads. */
interface Reader {
  readonly module: { readonly code: string };
  readonly inputs: Readonly<Record<string, Reader>>;
}

/** The names in the feature API that give nothing without each kind of detail. */
const API: readonly (readonly ["orders" | "orderCounts" | "flow", RegExp])[] = [
  [
    "orders",
    /\b(orderAge|sizeAhead|orderNumber|refilled|(bid|ask)Order(Size|Age))\b|\.previous(Price|Size)\b|["'](modify|fill)["']/,
  ],
  ["orderCounts", /\b(bid|ask)Count\b/],
  ["flow", /\bOrderChange\b|["'](add|cancel)["']/],
];

/** Any one of a module's `actions` gives it something to read, so only the one that most data has is left. */
function withCommonestAction(code: string): string {
  return code.replace(
    /\bactions:\s*\[[^\]]*\]/,
    (list) => (/["']trade["']/.exec(list) ?? /["'](add|cancel)["']/.exec(list))?.[0] ?? list,
  );
}

/** Whether the feature, or one that it builds on, reads something that the data lacks. */
export function needsMoreThan(detail: DataDetail, { module, inputs }: Reader): boolean {
  const code = withCommonestAction(module.code);
  return (
    API.some(([kind, names]) => !detail[kind] && names.test(code)) ||
    Object.values(inputs).some((input) => needsMoreThan(detail, input))
  );
}

/** What the data lacks, a sentence each, for whoever writes a feature. */
export function describeDetail({ orders, orderCounts, flow, trades }: DataDetail): string[] {
  return [
    !orders &&
      'The data has price levels and no orders. There are no "modify" or "fill" events, and orderAge, sizeAhead, orderNumber, previousPrice, previousSize and the order sizes and ages of a queue mean nothing.',
    !orders && flow && 'An "add" or a "cancel" is the growth or shrinkage of a level, net of trades.',
    !flow && 'The book is seen only at trades, so there are no "add" or "cancel" events.',
    !orderCounts && "bidCount and askCount are always 0.",
    !trades && 'There are no "trade" events, so nothing built on volume or on trade bars moves.',
  ].filter((sentence) => sentence !== false);
}
