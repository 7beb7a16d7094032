import type { Task } from "../../../engine/jobs/executor.js";
import { loadModule } from "../../../engine/registry/load-module.js";
import type { Study } from "../../study/study.js";
import type { MarketSummary } from "./market-summary.js";
import { MEASURES, MEASURES_SOURCE } from "./measures.js";
import { SUMMARY_PERIOD_NS } from "./market-summary.js";
import type summariseFiles from "./market-summary.task.js";

const MAX_FILES = 3;
const SUMMARISE: Task<typeof summariseFiles> = { module: "agent/prompt/market-summary/market-summary" };

/** The character of the training split, from a few files spread over it. */
export async function summariseMarket({
  executor,
  registry,
  judge,
  signal,
}: Study): Promise<MarketSummary | undefined> {
  const measures = await loadModule(MEASURES_SOURCE, executor);
  const columns = MEASURES.map((name, measure) => ({ name, feature: registry.bind(measures, { measure }) }));
  const all = judge.data.requests("train", columns);
  const stride = Math.ceil(all.length / MAX_FILES);
  const requests = all
    .filter((_, index) => index % stride === 0)
    .map(({ request }) => ({ ...request, clock: { ...request.clock, period: SUMMARY_PERIOD_NS } }));
  return requests.length > 0 ? executor.run(SUMMARISE, requests, { signal }) : undefined;
}
