import { appendFile, writeFile } from "node:fs/promises";
import { publishFile } from "../storage/atomic-file.js";
import { dateOf } from "./instrument.js";
import type { MarketSettings } from "./market-options.js";
import { marketDrift } from "./market-stream.js";

/** A CSV of the drift at each second, against which to measure what research recovered. */
export function writeDrift(path: string, settings: MarketSettings): Promise<void> {
  return publishFile(path, async (draft) => {
    await writeFile(draft, "ts_recv,drift\n");
    for (let day = 0; day < settings.days; day++) {
      const open = Date.parse(dateOf(day));
      const lines = Array.from(
        marketDrift(settings, day),
        (drift, second) => `${new Date(open + 1000 * second).toISOString()},${drift}\n`,
      );
      await appendFile(draft, lines.join(""));
    }
  });
}
