import type { Task } from "../../engine/jobs/executor.js";
import type measureRows from "./measure-rows.task.js";
import type rowDistributions from "./row-distributions.task.js";
import type runFile from "./run-file.task.js";

export const RUN_FILE: Task<typeof runFile> = { module: "analysis/run/run-file" };
export const MEASURE_ROWS: Task<typeof measureRows> = { module: "analysis/run/measure-rows" };
export const ROW_DISTRIBUTIONS: Task<typeof rowDistributions> = { module: "analysis/run/row-distributions" };
