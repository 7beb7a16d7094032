import { RECORD_WORDS } from "../../engine/data/records/record.js";
import type { BoundFeature } from "../../engine/replay/runtime/feature-module.js";
import type { Clock } from "../../engine/replay/runtime/replay-request.js";
import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import { FeatureStuck } from "../../engine/replay/runtime/feature-stuck.js";
import type { Span } from "../../engine/replay/runtime/record-feed.js";
import { StreamReplay } from "../../engine/replay/runtime/stream-replay.js";
import { releaseSharedMemory, takeSharedMemory } from "../../engine/replay/runtime/shared-memory.js";
import { toNanoseconds } from "../../engine/time/timestamp.js";
import { describeRecord } from "../mock/describe-record.js";
import { type MarketPiece, playMarket } from "../mock/mock-market.js";
import { LANDMARK_NS, MOCK_ORIGIN_S } from "../mock/mock-exchange.js";
import { MockRelated } from "../mock/mock-related.js";
import type { Sample } from "./growth.js";
import { createMonitor, FIELDS_METHOD, HOOKS, MONITOR, type MonitorReading, STEP_LIMITS } from "./monitor.js";
import { type StateSizes, weighState } from "./weigh-state.js";

const MEMORY_LIMIT_MB = 256;
/** Steps are counted, so this matters only for a built-in function that does not return. */
const CHUNK_TIMEOUT_MS = 60_000;
const MAX_GAP_S = 600;

export interface RunPlan {
  /** With instrumented code. */
  readonly feature: BoundFeature;
  readonly period: Clock["period"];
  readonly skipped: ReadonlySet<string>;
  /** Asked at each checkpoint of the random stream. */
  goesOn(run: MockRun): boolean;
}

/** What the monitor showed at the end of one piece of the market. */
export interface MockStretch {
  readonly scenario: string;
  /** How many values were finite, and their extremes. */
  readonly values: number;
  readonly low: number;
  readonly high: number;
}

export interface MockHalt {
  readonly scenario: string;
  readonly event?: string;
  readonly failure?: FeatureFailure;
  readonly stop?: MonitorReading["stop"];
}

export interface MockRun {
  readonly stretches: MockStretch[];
  readonly samples: (Sample & { readonly time: number })[];
  /** The last row at each landmark, by its time in nanoseconds. */
  readonly landmarks: Map<number, { readonly value: number; readonly scenario: string }>;
  /** Why the run ended early, if it did. */
  halt?: MockHalt;
}

/** How many records of the random stream the run has seen. */
export function lengthOf(run: MockRun): number {
  return run.samples.at(-1)?.length ?? 0;
}

const PRELUDE = `"use strict";
  const ${MONITOR} = (${createMonitor.toString()})(${JSON.stringify(HOOKS)}, ${JSON.stringify(STEP_LIMITS)});
  const ${MONITOR}Weigh = ${weighState.toString()};`;

function describeEvent(failure: FeatureFailure, piece: MarketPiece, recordsBefore: number): string {
  const index = Math.min((failure.record ?? 0) - recordsBefore, piece.records.length / RECORD_WORDS - 1);
  const seconds = Number((failure.time ?? 0n) - toNanoseconds(MOCK_ORIGIN_S)) / 1e9;
  return `time ${seconds.toFixed(3)}, record ${recordsBefore + index + 1}: ${describeRecord(piece.records, index)}`;
}

/** Replays the mock market through one feature, in a fresh isolate of the real runtime. */
export async function runOnMock(plan: RunPlan): Promise<MockRun> {
  const run: MockRun = { stretches: [], samples: [], landmarks: new Map() };
  const memory = takeSharedMemory(1);
  const related = new MockRelated();
  const session = new StreamReplay(
    { name: "the mock market", sizeScale: 1, related: () => related.open() },
    toNanoseconds(MOCK_ORIGIN_S),
    {
      // An experiment may turn the spread guard off, so a feature must be sound on the widest book too.
      clock: { period: plan.period, maxGapS: MAX_GAP_S, maxSpreadBps: "off" },
      columns: [{ name: "candidate", feature: plan.feature }],
    },
    memory,
    { memoryLimitMb: MEMORY_LIMIT_MB, chunkTimeoutMs: CHUNK_TIMEOUT_MS, prelude: PRELUDE },
  );
  let records = 0;
  let values = 0;

  async function play(piece: MarketPiece): Promise<Pick<MockHalt, "failure" | "stop">> {
    const { scenario, checkpoint } = piece;
    let time = 0;
    memory.records.set(piece.records);
    related.add(piece.records);
    for (let span: Span | undefined = { from: 0, to: piece.records.length }; span;) {
      const { batch, rest } = await session.advance(span);
      batch.times.forEach((at, row) => {
        if (at % LANDMARK_NS === 0) run.landmarks.set(at, { value: batch.features[0][row], scenario });
      });
      time = batch.reached;
      span = rest;
    }
    const failure = session.summary().failures.at(0);
    const reading = session.evaluate(`${MONITOR}.read()`) as MonitorReading;
    if (failure || reading.stop) return { failure, stop: reading.stop };

    run.stretches.push({ scenario, values: reading.values - values, low: reading.low, high: reading.high });
    values = reading.values;
    if (checkpoint) {
      const stateSizes = session.evaluate(
        `${MONITOR}Weigh(${MONITOR}.roots, "${FIELDS_METHOD}")`,
      ) as StateSizes;
      run.samples.push({ length: checkpoint, time, reading, stateSizes });
    }
    return {};
  }

  try {
    for (const piece of playMarket({ skipped: plan.skipped, goesOn: () => plan.goesOn(run) })) {
      const { failure, stop } = await play(piece).catch((error: unknown) => {
        // After a timeout the isolate may still be running, and the error is what gets this worker replaced.
        if (error instanceof FeatureStuck && error.failure.cause === "memory")
          return { failure: error.failure, stop: undefined };
        throw error;
      });
      if (failure || stop) {
        const event = failure && describeEvent(failure, piece, records);
        run.halt = { scenario: piece.scenario, event, failure, stop };
        break;
      }
      records += piece.records.length / RECORD_WORDS;
    }
  } finally {
    session.dispose();
  }
  releaseSharedMemory(memory);
  return run;
}
