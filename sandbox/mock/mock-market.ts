import { CHUNK_RECORDS } from "../../engine/data/records/record-builder.js";
import type { RecordChunk } from "../../engine/data/records/record.js";
import { MockExchange } from "./mock-exchange.js";
import { MockTraders } from "./mock-traders.js";
import { COLD_SCENARIOS, type Scenario, USUAL_PRICE, WARM_SCENARIOS } from "./scenarios.js";

export const RANDOM_STREAM = "random-stream";

export interface MarketPlan {
  /** Scenarios to leave out. */
  readonly skipped: ReadonlySet<string>;
  /** Asked at each checkpoint of the random stream, with its length so far in records. */
  goesOn(length: number): boolean;
}

export interface MarketPiece {
  readonly scenario: string;
  /** Borrowed, like any chunk. */
  readonly records: RecordChunk;
  /** Set where the random stream has reached a checkpoint: its length, to the nearest event. */
  readonly checkpoint?: number;
}

/** Every 256 records up to 2,048, and then four to each doubling. */
function nextCheckpoint(length: number): number {
  return length + Math.max(256, 2 ** Math.floor(Math.log2(length)) / 4);
}

function* playAll(
  scenarios: readonly Scenario[],
  exchange: MockExchange,
  plan: MarketPlan,
): Generator<MarketPiece> {
  for (const scenario of scenarios.filter(({ name }) => !plan.skipped.has(name))) {
    scenario.play(exchange, new MockTraders(exchange, scenario.name));
    yield { scenario: scenario.name, records: exchange.take() };
  }
}

/**
 * The cold scenarios, a random stream for as long as the plan wants, and the warm scenarios. It is
 * the same on every machine, and two plays agree until one's random stream ends.
 */
export function* playMarket(plan: MarketPlan): Generator<MarketPiece> {
  const exchange = new MockExchange();
  yield* playAll(COLD_SCENARIOS, exchange, plan);

  const traders = new MockTraders(exchange, RANDOM_STREAM);
  exchange.snapshot(() => traders.quote(USUAL_PRICE, 30));
  const start = exchange.records;
  let length = 0;
  while (!plan.skipped.has(RANDOM_STREAM) && (length === 0 || plan.goesOn(length))) {
    const checkpoint = nextCheckpoint(length);
    while (length < checkpoint) {
      length = Math.min(checkpoint, length + CHUNK_RECORDS / 2);
      while (exchange.records - start < length) traders.play(1);
      const reached = length === checkpoint ? checkpoint : undefined;
      yield { scenario: RANDOM_STREAM, records: exchange.take(), checkpoint: reached };
    }
  }
  yield* playAll(WARM_SCENARIOS, exchange, plan);
}
