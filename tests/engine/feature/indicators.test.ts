import * as ours from "touchstone/feature";
import * as theirs from "trading-signals";
import { describe, expect, it } from "vitest";
import { Random } from "../../../engine/random.js";
import { candle, event } from "./market-samples.js";

const random = new Random(1, "indicators");
let level = 4800;
const bars = Array.from({ length: 400 }, () => {
  const open = level;
  level += (random.below(9) - 4) / 4;
  const high = Math.max(open, level) + random.below(3) / 4;
  const low = Math.min(open, level) - random.below(3) / 4;
  const volume = 1 + random.below(50);
  // trading-signals takes every trade to be at the typical price.
  const turnover = (volume * (high + low + level)) / 3;
  return candle(open, high, low, level, { volume, turnover, signedVolume: volume - 20 });
});
const closes = bars.map((bar) => bar.close);

function run<Input, Result>(
  indicator: { update(input: Input, replace: boolean): Result | null; isStable: boolean },
  inputs: Input[],
  pick: (result: Result) => number = Number,
) {
  return inputs.map((input) => {
    const result = indicator.update(input, false);
    return indicator.isStable && result !== null ? pick(result) : NaN;
  });
}

const macd = () => new theirs.MACD(new theirs.EMA(12), new theirs.EMA(26), new theirs.EMA(9));
const bands = () => new theirs.BollingerBands(20, 2);
const stochastic = () => new theirs.StochasticOscillator({ kPeriod: 14, kSlowingPeriod: 3, dPeriod: 4 });

// Each with the number of bars that its definition needs before it has a value.
const CASES: [string, ours.Indicator<ours.Bar>, number, number[]][] = [
  ["Sma", new ours.Sma(10), 10, run(new theirs.SMA(10), closes)],
  ["Ema", new ours.Ema(10), 10, run(new theirs.EMA(10), closes)],
  ["Wma", new ours.Wma(10), 10, run(new theirs.WMA(10), closes)],
  ["Rsi", new ours.Rsi(14), 15, run(new theirs.RSI(14), closes)],
  ["Macd line", new ours.Macd(12, 26, 9, "line"), 26, run(macd(), closes, (r) => r.macd)],
  ["Macd signal", new ours.Macd(12, 26, 9, "signal"), 34, run(macd(), closes, (r) => r.signal)],
  ["Macd histogram", new ours.Macd(12, 26, 9, "histogram"), 34, run(macd(), closes, (r) => r.histogram)],
  ["BollingerBand upper", new ours.BollingerBand(20, 2), 20, run(bands(), closes, (r) => r.upper)],
  ["BollingerBand middle", new ours.BollingerBand(20, 0), 20, run(bands(), closes, (r) => r.middle)],
  ["BollingerBand lower", new ours.BollingerBand(20, -2), 20, run(bands(), closes, (r) => r.lower)],
  ["Atr", new ours.Atr(14), 14, run(new theirs.ATR(14), bars)],
  ["Stochastic k", new ours.Stochastic(14, 3, 4, "k"), 16, run(stochastic(), bars, (r) => r.stochK)],
  ["Stochastic d", new ours.Stochastic(14, 3, 4, "d"), 19, run(stochastic(), bars, (r) => r.stochD)],
  ["Obv", new ours.Obv(), 2, run(new theirs.OBV(2), bars)],
  ["AccumulationDistribution", new ours.AccumulationDistribution(), 1, run(new theirs.AD(), bars)],
  ["ChaikinOscillator", new ours.ChaikinOscillator(3, 10), 10, run(new theirs.ADOSC(), bars)],
  ["ChaikinMoneyFlow", new ours.ChaikinMoneyFlow(20), 20, run(new theirs.CMF(20), bars)],
  ["Mfi", new ours.Mfi(14), 15, run(new theirs.MFI(14), bars)],
  ["Vwap", new ours.Vwap(), 1, run(new theirs.VWAP(), bars)],
];

describe.each(CASES)("%s", (_, indicator, warmUp, expected) => {
  it("agrees with trading-signals once warm, and is NaN until then", () => {
    const values = indicator.batch(bars);
    expect(values.findIndex((value) => !Number.isNaN(value))).toBe(warmUp - 1);
    const from = Math.max(warmUp - 1, expected.findIndex(Number.isFinite));
    expect(from).toBeLessThan(40);
    expect(values.slice(from)).toEqual(expected.slice(from).map((value) => expect.closeTo(value, 7)));
  });

  it("streams its batch values after a reset, skipping bars that hold NaN", () => {
    bars.slice(100, 157).forEach((bar) => indicator.update(bar));
    expect(indicator.ready).toBe(true);
    indicator.reset();
    expect([indicator.ready, indicator.value]).toEqual([false, NaN]);
    const streamed = bars.map((bar) => {
      indicator.update(bar);
      indicator.update({ ...bar, high: NaN, close: NaN });
      return indicator.value;
    });
    expect(streamed).toEqual(indicator.batch(bars));
  });
});

it("takes plain numbers where it needs only a close", () => {
  expect(new ours.Wma(3).batch([6, NaN, 12, 18, 0])).toEqual([NaN, NaN, NaN, 14, 8]);
});

it("puts oscillators at 50 while nothing moves", () => {
  const flat = Array(6).fill(candle(0.1, 0.1, 0.1, 0.1));
  const oscillators = [new ours.Rsi(3), new ours.Mfi(3), new ours.Stochastic(3, 1, 1, "k")];
  expect(oscillators.map((oscillator) => oscillator.batch(flat).at(-1))).toEqual([50, 50, 50]);
});

it("takes volume delta and VWAP from the trades themselves", () => {
  const series = ours.Bars.tick(2);
  const delta = series.track(new ours.CumulativeVolumeDelta());
  const vwap = series.track(new ours.Vwap());
  for (const [price, size, sign] of [
    [10, 5, 1],
    [12, 1, -1],
    [11, 2, 0],
    [8, 2, -1],
    [99, 9, 1],
  ]) {
    series.update(event({ price, size, sign }));
  }
  expect([delta.at(0), vwap.at(0)]).toEqual([5 - 1 - 2, (50 + 12 + 22 + 16) / 10]);
});
