import { MARKET_DEFAULTS } from "../../../engine/synth/market-options.js";
import {
  writeMarket,
  type WriteMarketOptions,
  type WrittenMarket,
} from "../../../engine/synth/write-market.js";
import { Progress } from "../terminal/progress.js";

export async function writeMarketShowingProgress(options: WriteMarketOptions): Promise<WrittenMarket> {
  const days = options.days ?? MARKET_DEFAULTS.days;
  const progress = new Progress({ label: "Generating", unit: "records" });
  try {
    return await writeMarket({
      ...options,
      onDay: (done, count) => progress.update({ fraction: done / days, count }),
    });
  } finally {
    progress.stop();
  }
}
