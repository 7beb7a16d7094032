import { expect, it } from "vitest";
import { correlationOf, momentsOf } from "../../../analysis/statistics/moments.js";
import { bindFeature } from "../../../engine/registry/bind-feature.js";
import { loadModule } from "../../../engine/registry/load-module.js";
import { marketSettings } from "../../../engine/synth/market-options.js";
import { marketStream } from "../../../engine/synth/market-stream.js";
import { openMarketDay } from "../../../engine/synth/signal-gain.js";
import { SIGNAL_KINDS } from "../../../engine/synth/signals.js";
import { plantedFeature } from "./planted-features.js";
import { scratchPool } from "../../support/pool.js";
import { streamRows } from "../../support/stream-rows.js";

const executor = scratchPool();

// A day holds 8,640 separate returns, so the standard error is near 0.013 and the bound is three of them.
it.each(SIGNAL_KINDS)("gives a feature that computes %s the asked IC", async (signal) => {
  const feature = bindFeature(await loadModule(plantedFeature(signal), executor), {}, () => undefined);
  // At the lower rate its events are too few to reach this strength.
  const eventRate = signal === "uphill_trades" ? 10 : 3;
  const [values, returns]: number[][] = [[], []];
  const summary = await streamRows(
    marketStream({ signal, strength: 0.2, durationS: 86_400, eventRate }),
    {
      clock: { period: 1e9, maxGapS: 600 },
      columns: [{ name: signal, feature }],
      horizonsS: [10],
      targetUnit: "bps",
    },
    ({ features: [column], targets: [target] }) => {
      target.forEach((value, row) => {
        if (Number.isNaN(value)) return;
        values.push(column[row]);
        returns.push(value);
      });
    },
  );
  expect(summary.anomalies).toEqual({});
  const correlation = correlationOf(momentsOf(Float64Array.from(values), Float64Array.from(returns)));
  expect(correlation).toBeGreaterThan(0.16);
  expect(correlation).toBeLessThan(0.24);
});

it("plants a weak signal whose pilots are too noisy to settle, at about the asked IC", () => {
  const settings = marketSettings({ signal: "wide_spread_flow", strength: 0.05, durationS: 86_400 });
  const market = openMarketDay(settings, 0);
  const seconds = Array.from({ length: 86_400 }, (_, time) => {
    market.runUntil(time + 1);
    market.tape.take();
    return { value: market.signals[0].at(time + 1), mid: market.exchange.mid };
  });
  const returns = Float64Array.from(seconds.slice(10), ({ mid }, i) => mid - seconds[i].mid);
  const values = Float64Array.from(seconds.slice(0, -10), ({ value }) => value);
  expect(Math.abs(correlationOf(momentsOf(values, returns)) - 0.05)).toBeLessThan(0.04);
});
