import { Int64 } from "../../records/int64.js";
import { F_LAST, F_SNAPSHOT, NONE, TWO_TO_32 } from "../../records/record.js";
import type { RecordBuilder, RecordDraft } from "../../records/record-builder.js";

interface BookClock {
  readonly latest: Int64;
  readonly snapshotStart: Int64;
  inSnapshot: boolean;
}

/**
 * Times MBO records that have lost `ts_recv`. `ts_event` will do for live ones, but in a snapshot it
 * is when each order was placed, days apart. A snapshot's records share one time here, so that they
 * stay one snapshot, and it completes no earlier than its newest order.
 */
export class EventClock {
  readonly #builder: RecordBuilder;
  readonly #clocks: Map<number, BookClock> = new Map();

  constructor(builder: RecordBuilder) {
    this.#builder = builder;
  }

  write(draft: RecordDraft): void {
    const key = draft.publisher * TWO_TO_32 + draft.instrument;
    let clock = this.#clocks.get(key);
    if (!clock)
      this.#clocks.set(key, (clock = { latest: new Int64(), snapshotStart: new Int64(), inSnapshot: false }));
    if (draft.tsEvent.isAfter(clock.latest)) clock.latest.copy(draft.tsEvent);
    if (!clock.inSnapshot) clock.snapshotStart.copy(clock.latest);

    const snapshot = (draft.flags & F_SNAPSHOT) !== 0;
    const closes = snapshot && (draft.flags & F_LAST) !== 0;
    clock.inSnapshot = snapshot;
    if (snapshot) draft.tsRecv.copy(clock.snapshotStart);
    this.#builder.write(draft);
    if (!closes) return;
    clock.snapshotStart.copy(clock.latest);
    draft.tsRecv.copy(clock.latest);
    draft.action = NONE;
    this.#builder.write(draft);
  }
}
