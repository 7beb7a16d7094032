import { InputError } from "../../errors.js";
import { TOO_MANY_ORDERS } from "./layout.js";

export const PAGE_BYTES = 1 << 16;
/** 2 GB, below which an address reads the same signed and unsigned. */
export const MAX_PAGES = 1 << 15;

/** The compiled `engine/kernel/`. */
export type KernelCode = object;

/** It is shared, so a view of it stays good when it grows. */
export interface KernelMemory {
  readonly buffer: SharedArrayBuffer;
}

// The language's own types leave WebAssembly out. It is taken here, before a lockdown removes it.
const webAssembly: unknown = Reflect.get(globalThis, "WebAssembly");
export const { Instance, Memory, Module } = webAssembly as {
  Instance: new (code: KernelCode, imports: object) => { readonly exports: object };
  Memory: new (pages: { initial: number; maximum: number; shared: true }) => KernelMemory;
  Module: new (bytes: Uint8Array) => KernelCode;
};

/** What a replay calls. `at` is the first cell of a row. */
export interface Hooks {
  /** Gives every feature a fresh start, and returns the `WANTS_` bits. */
  readonly createFeatures: () => number;
  readonly onEvent: () => void;
  readonly onBook: () => void;
  readonly values: (at: number) => void;
  readonly onBookThenValues: (at: number) => void;
  /** The same for the features on one related book. */
  readonly createRelated: (book: number) => number;
  readonly onRelatedEvent: (book: number) => void;
  readonly onRelatedBook: (book: number) => void;
}

type OfBook = (book: number) => number;
type OfLevel = (book: number, side: number, level: number) => number;
type OfOrder = (book: number, side: number, level: number, position: number) => number;

/** `book` is an address from `createBook`, and `side` is `BID` or `ASK`. */
export interface Exports {
  readonly startHeap: (address: number) => void;
  readonly createBook: (sizeScale: number, strict: boolean) => number;
  readonly apply: (book: number, time: number) => void;
  readonly mirrorOf: OfBook;
  readonly restingOrders: OfBook;
  readonly clears: OfBook;
  readonly isHalted: OfBook;
  readonly isLevelOnly: OfBook;
  readonly anomalyCount: (book: number, anomaly: number) => number;
  readonly levels: (book: number, side: number) => number;
  readonly rankOf: (book: number, side: number, price: number) => number;
  readonly levelPrice: OfLevel;
  readonly levelSize: OfLevel;
  readonly levelCount: OfLevel;
  readonly depth: OfLevel;
  readonly orderSize: OfOrder;
  readonly orderJoinedAt: OfOrder;
  readonly orderNumber: OfOrder;

  /** `fields` is `KNOWS_` bits. */
  readonly lookUp: (book: number, fields: number) => void;

  readonly createReplayer: (
    book: number,
    records: number,
    output: number,
    stride: number,
    period: number,
    maxGap: number,
    maxSpreadBps: number,
  ) => void;
  readonly addRelated: (book: number, index: number, inbox: number, delay: number) => void;
  /** `trace` is where to write one, or 0. */
  readonly restartAt: (origin: bigint, trace: number) => void;
  readonly traceStep: (calls: number) => void;
  readonly traceEvent: () => void;
  readonly prepare: (base: number, origin: bigint, elapsedS: number, limit: bigint) => void;
  readonly replayRecords: (from: number, to: number) => number;
  readonly passTime: (time: bigint) => number;
  readonly finishStream: () => void;
  readonly rows: () => number;
  readonly ticks: () => number;
  readonly reached: () => bigint;
  readonly haltedAt: () => bigint;
  readonly validEvents: () => number;
  readonly backwardRecords: () => number;
  readonly partialRecords: () => number;
}

/** Holds any number of books, which all go when it does. */
export interface Kernel {
  readonly exports: Exports;
  readonly memory: KernelMemory;
}

function refuse(reason: number): never {
  const cause =
    reason === TOO_MANY_ORDERS
      ? "more than 8,000,000 orders rest in one book, which is the limit. Check that the file holds one instrument"
      : "its books take more than 2 GB, which is the limit. Check that you have chosen one instrument";
  throw new InputError(`${cause}, and that its cancels name the ids that were added.`);
}

const never = (): number => 0;
const NO_HOOKS: Hooks = {
  createFeatures: never,
  onEvent: never,
  onBook: never,
  values: never,
  onBookThenValues: never,
  createRelated: never,
  onRelatedEvent: never,
  onRelatedBook: never,
};

/** All that a book knows is in the memory, so instances that share one can work on the same books. */
export function instantiate(code: KernelCode, memory: KernelMemory, hooks: Hooks = NO_HOOKS): Kernel {
  const { exports } = new Instance(code, { env: { memory }, "imports.js": { ...hooks, refuse } });
  return { exports: { ...(exports as Exports) }, memory };
}
