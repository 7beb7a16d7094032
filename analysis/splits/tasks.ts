import type { Task } from "../../engine/jobs/executor.js";
import type fileActivity from "./file-activity.task.js";

export const FILE_ACTIVITY: Task<typeof fileActivity> = { module: "analysis/splits/file-activity" };
