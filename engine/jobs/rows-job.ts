import type { BoundFeature } from "../replay/runtime/feature-module.js";
import type dryRun from "./dry-run.task.js";
import type { RowRequest } from "../rows/row-request.js";
import type { FeatureFailure } from "../replay/runtime/feature-failure.js";
import { planFeatures } from "../replay/runtime/feature-plan.js";
import { FeatureStuck } from "../replay/runtime/feature-stuck.js";
import {
  type Executor,
  type InputOf,
  type JobOptions,
  type OutputOf,
  type Task,
  type TaskFunction,
  WorkerLost,
} from "./executor.js";
import type { JobProgress } from "../rows/task-context.js";

const DRY_RUN: Task<typeof dryRun> = { module: "engine/jobs/dry-run" };

type Loss = FeatureStuck | WorkerLost;

/**
 * Runs a task that computes one file's rows. If a feature hangs or takes the worker down, it is found
 * and the task runs again without it, so that the other columns survive and the summary names it.
 */
export async function runRowsJob<Run extends TaskFunction<never, unknown>>(
  executor: Executor,
  task: Task<Run>,
  input: InputOf<Run> & { readonly request: RowRequest },
  options: JobOptions = {},
): Promise<OutputOf<Run>> {
  let { request }: { readonly request: RowRequest } = input;
  let unexplained = false;
  for (;;) {
    try {
      return await executor.run(task, Object.assign({}, input, { request }), options);
    } catch (error) {
      if (!isLoss(error)) throw error;
      const hung = error instanceof FeatureStuck && error.failure.cause === "timeout";
      const culprit = hung ? error.failure : await findCulprit(executor, request, options);
      // A worker can also be killed by a person or by the system. That earns one more try.
      if (!culprit && unexplained) throw error;
      if (culprit) request = { ...request, excluded: [...(request.excluded ?? []), culprit] };
      else unexplained = true;
    }
  }
}

function isLoss(error: unknown): error is Loss {
  return error instanceof FeatureStuck || error instanceof WorkerLost;
}

/** Whoever runs when memory ends need not be who used it, so a feature is blamed only if it fails alone. */
async function findCulprit(
  executor: Executor,
  request: RowRequest,
  options: JobOptions,
): Promise<FeatureFailure | undefined> {
  let reached: JobProgress | undefined;

  function lossWith(features: readonly BoundFeature[]): Promise<Loss | undefined> {
    reached = undefined;
    const columns = features.map((feature) => ({ name: feature.key, feature }));
    const onProgress = (progress: JobProgress): void => void (reached = progress);
    return executor.run(DRY_RUN, { request: { ...request, columns } }, { ...options, onProgress }).then(
      () => undefined,
      (error: unknown) => {
        if (isLoss(error)) return error;
        throw error;
      },
    );
  }

  // Inputs come before the features that use them, so they are cleared or blamed first.
  async function search(suspects: readonly BoundFeature[]): Promise<FeatureFailure | undefined> {
    const loss = suspects.length > 0 ? await lossWith(suspects) : undefined;
    if (!loss) return undefined;
    if (suspects.length === 1) return failureOf(suspects[0], loss, reached);
    const half = Math.ceil(suspects.length / 2);
    return (await search(suspects.slice(0, half))) ?? search(suspects.slice(half));
  }

  if (await lossWith([])) return undefined;
  return search(planFeatures(request.columns, request.excluded ?? []).bound);
}

function failureOf({ key, module: { id } }: BoundFeature, loss: Loss, reached?: JobProgress): FeatureFailure {
  if (loss instanceof FeatureStuck) return { ...loss.failure, key, id };
  const cause = loss.reason === "deadline" ? "timeout" : "memory";
  return { key, id, cause, message: loss.message, time: reached?.time, record: reached?.records };
}
