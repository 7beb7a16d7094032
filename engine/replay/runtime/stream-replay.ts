import { RECORD_WORDS } from "../../data/records/record.js";
import { InputError } from "../../errors.js";
import {
  FIRST_FEATURE,
  RECORD_AT,
  ROW_MID,
  ROW_TIME,
  RUNNING_FEATURE,
  TICK_CONDITION,
  TICK_MID,
  TICK_ROWS,
  TICK_TIME,
} from "../guest/layout.js";
import { type Advance, MAX_RELATED, NO_FEATURE } from "../guest/protocol.js";
import type { FeatureFailure } from "./feature-failure.js";
import { NS_PER_DAY, NS_PER_SECOND, toNanoseconds } from "../../time/timestamp.js";
import { type FeaturePlan, guestPlanOf, planFeatures } from "./feature-plan.js";
import { FeatureStuck } from "./feature-stuck.js";
import { type Guest, GuestHalted } from "./guest.js";
import { CHUNK_TIMEOUT_MS, type GuestLease, leaseGuest, MEMORY_LIMIT_MB } from "./guest-lease.js";
import type { Span } from "./record-feed.js";
import { RelatedFeed, type ReplayStream } from "./related-feed.js";
import type { ReplayBatch, ReplaySummary } from "./replay-batch.js";
import type { ReplayRequest } from "./replay-request.js";
import type { SharedMemory } from "./shared-memory.js";

export interface ReplayOptions {
  readonly chunkTimeoutMs?: number;
  /** For all features together. */
  readonly memoryLimitMb?: number;
  /** A trusted script to run before the lockdown. Features see its top-level constants, unfrozen. */
  readonly prelude?: string;
  /** Between spans, the value of `expression` is copied out of the isolate and handed to `receive`. */
  readonly tap?: { readonly expression: string; receive(value: unknown): void };
  /** Is lent each batch with the sections of its trace. No feature may watch a related book. */
  readonly onTrace?: (batch: ReplayBatch, sections: readonly Uint8Array[]) => void;
}

export interface Advanced {
  readonly batch: ReplayBatch;
  /** What is left of the span, if the output filled or a related book ran out of records first. */
  readonly rest?: Span;
}

/** One stream's replay: makes the calls, and turns their answers into batches and failures. */
export class StreamReplay {
  stopped = false;
  readonly #name: string;
  readonly #memory: SharedMemory;
  readonly #options: ReplayOptions;
  readonly #plan: FeaturePlan;
  readonly #lease: GuestLease;
  readonly #guest: Guest;
  readonly #feeds: readonly RelatedFeed[];
  readonly #first: bigint;
  readonly #origin: bigint;
  readonly #failures: FeatureFailure[];
  #records = 0;
  /** UTC nanoseconds of the latest complete event. */
  #last: bigint | undefined;
  #base = 0;
  #finished = false;

  /** `first` is the first record's time. */
  constructor(
    stream: Pick<ReplayStream, "name" | "sizeScale" | "strict" | "related">,
    first: bigint,
    request: ReplayRequest,
    memory: SharedMemory,
    options: ReplayOptions,
  ) {
    this.#name = stream.name;
    this.#memory = memory;
    this.#options = options;
    this.#plan = planFeatures(request.columns, request.excluded ?? []);
    this.#failures = [...this.#plan.failures];
    this.#first = first;
    const midnight = first - (first % BigInt(NS_PER_DAY));
    const origin = (this.#origin = request.originS === undefined ? midnight : toNanoseconds(request.originS));

    const names = this.#plan.related;
    if (names.length > (stream.related ? MAX_RELATED : 0)) {
      const limit = stream.related
        ? `At most ${MAX_RELATED} can be watched at once`
        : `${stream.name} has none`;
      throw new InputError(
        `These features watch related books (${names.join(", ")}). ${limit}: leave some features out.`,
      );
    }
    const sources = names.map((name) => stream.related?.(name));
    this.#feeds = sources.map((source, index) => new RelatedFeed(source, memory.inboxes[index]));

    const delays = sources.map((source) => source?.delay ?? 0);
    this.#lease = leaseGuest(guestPlanOf(this.#plan, delays, stream, request.clock, memory), memory, options);
    this.#guest = this.#lease.guest;
    this.#guest.callNow("restart", {
      origin,
      until: request.until,
      source: options.onTrace ? "traced records" : "records",
    });
  }

  /** Replays a span, or with none takes the last rows. The batch is good until the call after the next. */
  async advance(span?: Span): Promise<Advanced> {
    const answer = await this.#call(span, (base, timeoutMs) =>
      span
        ? this.#guest.call("advance", [span.from, span.to, base], timeoutMs)
        : this.#guest.call("finish", [base], timeoutMs),
    );
    this.#finished = span === undefined;
    const rest =
      span && answer.at < span.to && !answer.stopped ? { from: answer.at, to: span.to } : undefined;
    const batch = this.#batchOf(answer, this.#base);
    const { traceSections, traceLengths } = this.#memory;
    this.#options.onTrace?.(
      batch,
      traceSections.map((section, index) => section.subarray(0, traceLengths[index])),
    );
    return { batch, rest };
  }

  /** Takes the clock's rows up to a UTC time, by which every record has come. Call it again until it is `done`. */
  async advanceTo(time: bigint): Promise<{ batch: ReplayBatch; done: boolean }> {
    const answer = await this.#call(undefined, (base, ms) => this.#guest.call("finish", [base, time], ms));
    return { batch: this.#batchOf(answer, this.#base), done: answer.at !== 0 };
  }

  async #call(
    span: Span | undefined,
    call: (base: number, timeoutMs: number) => Promise<Advance>,
  ): Promise<Advance> {
    const from = span?.from ?? 0;
    this.#base = this.#memory.output.length / 2 - this.#base;
    const recordAt = (at: number): number => this.#records + (span ? (at - from) / RECORD_WORDS : 0);
    this.#memory.cursor[RECORD_AT] = from;
    for (const feed of this.#feeds) await feed.refill();
    const answer = await call(this.#base, this.#options.chunkTimeoutMs ?? CHUNK_TIMEOUT_MS).catch(
      (error: unknown) => this.#blame(error, recordAt(this.#memory.cursor[RECORD_AT])),
    );

    if (answer.refusal !== undefined) throw new InputError(`${this.#name}: ${answer.refusal}`);
    for (const { feature, time, at, ...what } of answer.failures) {
      this.#failures.push({ ...this.#place(feature, time, recordAt(at)), ...what });
    }
    this.#records = recordAt(answer.at);
    if (answer.reached >= 0) this.#last = answer.origin + BigInt(answer.reached);
    this.stopped = answer.stopped;
    const { tap } = this.#options;
    tap?.receive(this.evaluate(tap.expression));
    return answer;
  }

  /** Copies the value of an expression out of the isolate, between calls of `advance`. */
  evaluate(expression: string): unknown {
    return this.#guest.evaluate(expression, this.#options.chunkTimeoutMs ?? CHUNK_TIMEOUT_MS);
  }

  summary(): ReplaySummary {
    const span = this.#last === undefined ? undefined : { first: this.#first, last: this.#last };
    const { partialRecords, ...report } = this.#guest.callNow("report");
    return { ...report, records: this.#records - partialRecords, span, failures: this.#failures };
  }

  dispose(): void {
    this.#lease.end(this.#finished && this.#failures.length === 0);
  }

  #batchOf({ origin, rows, ticks, reached }: Advance, base: number): ReplayBatch {
    const { output, stride } = this.#memory;
    const column = (index: number, length: number): Float64Array =>
      output.subarray(base + index * stride, base + index * stride + length);
    return {
      origin,
      times: column(ROW_TIME, rows),
      mid: column(ROW_MID, rows),
      features: this.#plan.columns.map((_, index) => column(FIRST_FEATURE + index, rows)),
      ticks: {
        times: column(TICK_TIME, ticks),
        mids: column(TICK_MID, ticks),
        rowsBefore: column(TICK_ROWS, ticks),
        conditions: column(TICK_CONDITION, ticks),
      },
      reached,
      records: this.#records,
    };
  }

  #place(feature: number, seconds: number, record: number): Omit<FeatureFailure, "cause" | "message"> {
    const { key, module } = this.#plan.bound[feature];
    return { key, id: module.id, time: this.#origin + BigInt(Math.round(seconds * NS_PER_SECOND)), record };
  }

  #blame(error: unknown, record: number): never {
    const feature = this.#memory.cursor[RUNNING_FEATURE];
    if (!(error instanceof GuestHalted) || feature === NO_FEATURE) throw error;
    const { chunkTimeoutMs = CHUNK_TIMEOUT_MS, memoryLimitMb = MEMORY_LIMIT_MB } = this.#options;
    const message =
      error.reason === "timeout"
        ? `It was still running after ${chunkTimeoutMs / 1000} s on one chunk of records.`
        : `It used more than ${memoryLimitMb} MB.`;
    throw new FeatureStuck({
      ...this.#place(feature, this.#memory.clock[0], record),
      cause: error.reason,
      message,
    });
  }
}
