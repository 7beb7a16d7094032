import type { Study } from "../../agent/study/study.js";
import { explained, solve } from "../../analysis/statistics/least-squares.js";
import { mergeProducts, type Products, selectProducts } from "../../analysis/statistics/products.js";
import { ALL_TIME } from "../../analysis/statistics/row-chunks.js";
import { listDataFiles } from "../../engine/experiment/list-data-files.js";
import { rowRequest } from "../../engine/experiment/row-request.js";
import type { Task } from "../../engine/jobs/executor.js";
import { type MarketOptions, marketSettings, plantedIn } from "../../engine/synth/market-options.js";
import { marketDrift } from "../../engine/synth/market-stream.js";
import { writeMarket } from "../../engine/synth/write-market.js";
import type driftProducts from "./drift.task.js";

const DRIFT: Task<typeof driftProducts> = { module: "scripts/calibrate/drift" };
/** Fresh days are the same market on another seed. */
const FRESH = { days: 2, durationS: 7200, seedOffset: 500_000_000 };

export interface Recovery {
  /** Of the drift that the built-in features leave unexplained, the share that the promoted ones explain. */
  readonly recovery: number;
  /** The same for each promoted feature alone, by its id. */
  readonly shares: Readonly<Record<string, number>>;
}

/** Regresses the known drift on the workspace's features, on days that research never saw. They are written to `directory`. */
export async function measureRecovery(
  study: Study,
  market: MarketOptions,
  directory: string,
): Promise<Recovery> {
  const { experiment, registry, judge, executor } = study;
  const own = new Set(
    registry.list().flatMap(({ module, origin }) => (origin === "workspace" ? module.id : [])),
  );
  const hasDrift = plantedIn(marketSettings(market)).length > 0;
  if (own.size === 0 || !hasDrift) return { recovery: 0, shares: {} };
  const fresh = { ...market, ...FRESH, seed: marketSettings(market).seed + FRESH.seedOffset };
  const written = await writeMarket({ ...fresh, directory });
  const files = await listDataFiles({ ...experiment, data_paths: [...written.files] });
  const columns = registry.columns();
  const scales = await judge.scaler.scales(columns);
  const days: Products[] = await Promise.all(
    files.map((file, day) => {
      const request = rowRequest({ ...experiment, sample: "1s" }, file, columns, "research");
      return executor.run(DRIFT, { request, period: ALL_TIME, scales, drift: marketDrift(fresh, day) });
    }),
  );

  const products = days.reduce(mergeProducts);
  function unexplained(promoted: readonly string[]): number {
    const chosen = columns.flatMap(({ name }, i) => (!own.has(name) || promoted.includes(name) ? 1 + i : []));
    const some = selectProducts(products, [0, ...chosen]);
    return some.yy - explained(some, solve(some));
  }
  const shareOf = (promoted: readonly string[]): number => 1 - unexplained(promoted) / unexplained([]) || 0;
  return {
    recovery: shareOf([...own]),
    shares: Object.fromEntries([...own].map((id) => [id, shareOf([id])])),
  };
}
