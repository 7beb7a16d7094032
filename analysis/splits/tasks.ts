import type { Task } from "../../engine/jobs/executor.js";
import { type Distributions, mergeDistributions } from "../statistics/distributions.js";
import type fileActivity from "./file-activity.task.js";
import type { Pass } from "./sweep-parts.js";

export const FILE_ACTIVITY: Task<typeof fileActivity> = { module: "analysis/splits/file-activity" };
export const DISTRIBUTIONS: Pass<object, Distributions> = {
  task: { module: "analysis/splits/distributions" },
  merge: mergeDistributions,
};
