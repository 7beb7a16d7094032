/**
 * The feature API and its toolkit. Make toolkit parts in `create`, update them in `onEvent` or `onBook`,
 * and read them anywhere. A `time` argument comes first and is the present: `event.time` or `book.time`.
 * Parts skip NaN and infinite inputs, and read NaN while they warm up. Deviations divide by n.
 * @packageDocumentation
 */
export * from "./define-feature.js";
export type * from "./core/market.js";

export { imbalance, ratio } from "./core/arithmetic.js";
export { OrderChange } from "./order-change.js";
export { OrderFlow } from "./order-flow.js";

export { DecayedSum } from "./streaming/decayed-sum.js";
export { DecayedStats } from "./streaming/decayed-stats.js";
export { TimeAverage } from "./streaming/time-average.js";
export { TimeWindow } from "./streaming/time-window.js";
export { CountWindow } from "./streaming/count-window.js";
export { Lag, TimeLag } from "./streaming/lag.js";
export { DecayedRegression, RollingRegression } from "./streaming/regression.js";

export { type Bar, mergeBars } from "./core/bar.js";
export { type BarOptions, Bars } from "./bars/bars.js";
export * from "./bars/candles.js";
export * from "./bars/patterns.js";

export { Indicator, PriceIndicator } from "./core/indicator.js";
export { Sma } from "./indicators/price/sma.js";
export { Ema } from "./indicators/price/ema.js";
export { Wma } from "./indicators/price/wma.js";
export { Rsi } from "./indicators/price/rsi.js";
export { Macd } from "./indicators/price/macd.js";
export { BollingerBand } from "./indicators/price/bollinger-band.js";
export { Atr } from "./indicators/price/atr.js";
export { Stochastic } from "./indicators/price/stochastic.js";
export { Obv } from "./indicators/volume/obv.js";
export { AccumulationDistribution } from "./indicators/volume/accumulation-distribution.js";
export { ChaikinOscillator } from "./indicators/volume/chaikin-oscillator.js";
export { ChaikinMoneyFlow } from "./indicators/volume/chaikin-money-flow.js";
export { Mfi } from "./indicators/volume/mfi.js";
export { CumulativeVolumeDelta } from "./indicators/volume/cumulative-volume-delta.js";
export { Vwap } from "./indicators/volume/vwap.js";
