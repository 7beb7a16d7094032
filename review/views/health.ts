import type { SplitData } from "../../analysis/splits/split-data.js";
import type { DayHealth } from "../../engine/rows/health.js";

export interface HealthView {
  readonly timezone: string;
  readonly days: readonly DayHealth[];
  readonly warnings: readonly string[];
}

export function healthView({ experiment, health, warnings }: SplitData): HealthView {
  return { timezone: experiment.timezone, days: health, warnings };
}
