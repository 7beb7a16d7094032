import { checkData, type DataOptions } from "../../analysis/splits/check-data.js";
import { mergeAnomalies } from "../../engine/data/records/anomalies.js";
import { readDetail } from "../../engine/data/records/data-detail.js";
import { rowRequest } from "../../engine/experiment/row-request.js";
import { withBookStream } from "../../engine/rows/with-book-stream.js";

/** A wrong result that a release put right. CHANGELOG.md lists the same ones. */
interface Correction {
  readonly release: string;
  /** It touches only data that shows one of these: an anomaly, a loss of time, `chain` or `levels`. */
  readonly signs: readonly string[];
  readonly words: string;
}

const CORRECTIONS: readonly Correction[] = [
  { release: "0.2.0", signs: ["chain"], words: "a file that continues another carries on its book" },
  {
    release: "0.2.0",
    signs: [
      "stale_order",
      "late_add",
      "duplicate_trade",
      "repeated_snapshot",
      "future_time",
      "local_ts_recv",
      "lone_trade",
    ],
    words: "records that the market disproves are repaired (`strict: true` keeps them)",
  },
  {
    release: "0.2.0",
    signs: ["wide_spread"],
    words: "a book that is too wide gives no row and no target (`max_spread_bps: off` keeps them)",
  },
  {
    release: "0.2.0",
    signs: ["trading_halt", "halted", "frozen", "silent"],
    words: "a halted, frozen or long silent market gives no row and no target",
  },
  {
    release: "0.2.0",
    signs: ["levels"],
    words: "a price level's change reaches features as flow, net of trades",
  },
];

async function signsIn(options: DataOptions): Promise<Set<string>> {
  const { legs, health } = await checkData(options);
  const [{ leg }] = legs;
  const detail = await withBookStream(
    { ...rowRequest(options.experiment, leg.file, [], "research"), ...leg },
    readDetail,
  );
  return new Set([
    ...Object.keys(mergeAnomalies(...legs.map(({ summary }) => summary.anomalies))),
    ...health.flatMap(({ lost_s }) => Object.keys(lost_s)),
    ...(legs.some((each) => each.leg.chain) ? ["chain"] : []),
    ...(detail?.orders === false ? ["levels"] : []),
  ]);
}

/** The corrections made after `release` that touch this data, a clause each. */
export async function correctionsSince(release: string, options: DataOptions): Promise<string[]> {
  const later = CORRECTIONS.filter(
    (each) => each.release.localeCompare(release, "en", { numeric: true }) > 0,
  );
  if (later.length === 0) return [];
  const shown = await signsIn(options);
  return later
    .filter(({ signs }) => signs.some((sign) => shown.has(sign)))
    .map((each) => `since ${each.release}, ${each.words}`);
}
