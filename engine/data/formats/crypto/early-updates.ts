import { countAnomaly } from "../../records/anomalies.js";
import type { Anomalies } from "../../records/book-stream.js";
import type { Int64 } from "../../records/int64.js";

/** A collector opens its stream and then asks for a snapshot. A wait this short is no anomaly. */
const USUAL_WAIT_NS = 10e9;

/** Counts the updates that come while a book waits for its snapshot, and takes the count back if that is soon. */
export class EarlyUpdates {
  #wait: { readonly anomalies: Anomalies; readonly since: number; count: number } | undefined;

  count(anomalies: Anomalies, now: Int64): void {
    if (this.#wait?.anomalies !== anomalies) this.#wait = { anomalies, since: now.toNumber(), count: 0 };
    this.#wait.count++;
    countAnomaly(anomalies, "no_snapshot");
  }

  end(now: Int64): void {
    const wait = this.#wait;
    this.#wait = undefined;
    if (!wait || now.toNumber() - wait.since > USUAL_WAIT_NS) return;
    if ((wait.anomalies.no_snapshot -= wait.count) === 0) delete wait.anomalies.no_snapshot;
  }
}
