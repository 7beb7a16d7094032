import { describe, expect, it } from "vitest";
import { LIVE_STATUS_VERSION, type LiveStatus } from "../../analysis/live/live-status.js";
import { scratchFolder } from "../support/folders.js";
import { hasChromium, launch, useBrowser, visit } from "./browser.js";

const longAgo = "2024-03-15T13:30:00.000Z";
const status: LiveStatus = {
  ...{ version: LIVE_STATUS_VERSION, experiment: "es", source: "tcp://127.0.0.1:9000", state: "running" },
  ...{ started_at: longAgo, updated_at: longAgo, records: 68_792, rows: 90, silent_s: 0.2, gaps: 1 },
  anomalies: { feed_interrupted: 1 },
  failed_features: [],
  forecast: { horizon_s: 10, unit: "bps", ic: 0.042, scored_rows: 80, promised_ic: 0.071 },
  paper: { position: -1, net_pnl: 12.5, fills: 7, halted: null },
  recordings: [],
  notices: [{ kind: "gap", message: "<b>It</b> was lost.", at: longAgo }],
  points: Array.from({ length: 90 }, (_, at) => ({
    ...{ time_s: Date.parse(longAgo) / 1000 + at, mid: 4804.875 + Math.round(3 * Math.sin(at / 9)) / 4 },
    ...{ forecast: 0.1 * Math.sin(at), ic: at < 10 ? null : 0.042 + Math.cos(at / 5) / at },
  })),
};

describe.runIf(hasChromium())("the live view", () => {
  useBrowser();

  it("shows the price, the forecast, the IC beside research's and the feed's health, and knows a killed session", async () => {
    const { address } = await launch(
      scratchFolder({ ".touchstone/cache/live/es.json": JSON.stringify(status) }),
    );
    const page = await visit(address);
    await page.getByRole("link", { name: "Live" }).click();
    for (const name of ["The mid price", "The forecast", "The running IC"])
      await page.getByRole("img", { name }).waitFor();
    const text = await page.getByRole("region", { name: "es", exact: true }).innerText();
    for (const part of [
      "+0.042",
      "+0.071",
      "68,792",
      "<b>It</b> was lost.",
      "1 interruption",
      "probably killed",
    ])
      expect(text).toContain(part);
  });
});
