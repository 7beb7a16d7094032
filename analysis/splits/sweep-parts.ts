import type { Task, TaskFunction } from "../../engine/jobs/executor.js";
import { runRowsJob } from "../../engine/jobs/rows-job.js";
import type { FeatureFailure } from "../../engine/replay/runtime/feature-failure.js";
import type { LegOptions } from "../chains/plan-legs.js";
import type { Part, PartResult } from "./part.js";

/** One kind of sweep over rows: a task for each file, and how two files' statistics become one. */
export interface Pass<Input, Result> {
  readonly task: Task<TaskFunction<Part & Input, PartResult<Result>>>;
  /** In a pool it also joins members, so whatever gives a standard error must merge by block of time. */
  merge(earlier: Result, later: Result): Result;
  /** For a task that keeps no blocks: it gets a pool's parts of the same time together, as `peers`. */
  readonly takesPeers?: boolean;
}

export interface Swept<Result> {
  /** Absent if no file has rows in the period. */
  readonly result: Result | undefined;
  /** Each member's own, if the data is a pool and the pass takes no peers. */
  readonly members: ReadonlyMap<string, Result>;
  readonly failures: readonly FeatureFailure[];
}

/** Parts run in parallel and merge in their order, so the bits do not depend on the workers. `known` failures are not waited for again. */
export async function sweepParts<Input, Result>(
  pass: Pass<Input, Result>,
  parts: readonly Part[],
  input: Input,
  { executor, signal }: LegOptions,
  known: readonly FeatureFailure[] = [],
): Promise<Swept<Result>> {
  const failures: FeatureFailure[] = [];
  const running: [Part, Promise<PartResult<Result>>][] = [];
  const results = new Map<string | undefined, Result>();
  const mergeOldest = async (): Promise<void> => {
    const [[part, oldest]] = running.splice(0, 1);
    const { statistics, summary } = await oldest;
    const member = pass.takesPeers ? undefined : part.member;
    const earlier = results.get(member);
    results.set(member, earlier === undefined ? statistics : pass.merge(earlier, statistics));
    failures.push(...summary.failures);
  };
  // A feature that hung on one file need not wait out its deadline on every other.
  const fatal = (): FeatureFailure[] =>
    [...known, ...failures].filter(({ cause }) => cause === "timeout" || cause === "memory");

  for (const { request, ...rest } of parts) {
    if (running.length >= 2 * executor.concurrency) await mergeOldest();
    const excluded = fatal();
    const part = { request: excluded.length > 0 ? { ...request, excluded } : request, ...rest };
    const job = runRowsJob(executor, pass.task, { ...input, ...part }, { signal });
    // Its rejection surfaces in turn, unless an earlier one has already ended the sweep.
    job.catch(() => undefined);
    running.push([part, job]);
  }
  while (running.length > 0) await mergeOldest();

  const all = [...results.values()];
  return {
    result: all.length > 0 ? all.reduce((a, b) => pass.merge(a, b)) : undefined,
    members: new Map([...results].filter((entry): entry is [string, Result] => entry[0] !== undefined)),
    failures,
  };
}
