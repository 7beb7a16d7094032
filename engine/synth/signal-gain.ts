import { InputError } from "../errors.js";
import { MarketDay } from "./market-day.js";
import { type MarketSettings, plantedIn, type PlantedSignal } from "./market-options.js";

const HORIZON_S = 10;
const PILOT_DAY_S = 3600;
const PILOT_EVENTS = 1_000_000;
const MIN_PILOT_DAYS = 6;
const TOLERANCE = 0.05;
const MAX_PILOTS = 8;

type Pilot = PlantedSignal & Pick<MarketSettings, "eventRate"> & { readonly isTied: boolean };

const known = new Map<string, number>();

/**
 * The gain at which the signal's correlation with the 10 s return is `strength`. The signal feeds on the
 * moves that it causes, so no formula gives it: pilot markets, on seeds of their own, measure it.
 */
function signalGain(signal: Pilot): number {
  if (signal.strength === 0) return 0;
  const key = `${signal.kind} ${signal.strength} ${signal.eventRate} ${signal.isTied}`;
  const gain = known.get(key) ?? findGain(signal);
  known.set(key, gain);
  return gain;
}

/** One day of the market, counted from 0, with its signals at their strengths. */
export function openMarketDay(settings: MarketSettings, day: number): MarketDay {
  const { seed, eventRate, tie } = settings;
  const planted = plantedIn(settings).map((each) => ({
    kind: each.kind,
    gain: signalGain({ ...each, eventRate, isTied: tie !== undefined }),
  }));
  return new MarketDay({ seed, day, eventRate, planted, tie });
}

function findGain(settings: Pilot): number {
  // So small that the first pilot measures the slope at zero.
  let gain = 1e-6;
  let total = 0;
  let hasOvershot = false;
  for (let pilot = 0; pilot < MAX_PILOTS; pilot++) {
    const shortfall = settings.strength / pilotCorrelation(settings, gain);
    gain *= shortfall;
    if (Math.abs(shortfall - 1) < TOLERANCE) return gain;
    total += gain;
    hasOvershot ||= shortfall > 0 && shortfall < 1;
  }
  // The strength is within reach, and only the pilots' noise keeps them from settling.
  if (hasOvershot) return total / MAX_PILOTS;
  throw new InputError(
    `The signal ${settings.kind} cannot reach a strength of ${settings.strength} at ${settings.eventRate} ` +
      "events a second: the mid moves too seldom. Lower the strength or raise the event rate.",
  );
}

/** The covariance is taken with the expected move, which has the same mean as the return and far less noise. */
function pilotCorrelation({ kind, eventRate, isTied }: Pilot, gain: number): number {
  const tie = isTied ? { book: 1, correlation: 0, lagS: 0 } : undefined;
  let covariance = 0;
  let signalSquares = 0;
  let returnSquares = 0;
  const days = Math.max(MIN_PILOT_DAYS, PILOT_EVENTS / (PILOT_DAY_S * eventRate));
  for (let day = 0; day < days; day++) {
    const market = new MarketDay({ seed: "pilot", day, eventRate, planted: [{ kind, gain }], tie });
    const open: { value: number; mid: number; drift: number }[] = [];
    for (let time = 1; time <= PILOT_DAY_S; time++) {
      market.runUntil(time);
      market.tape.take();
      const now = { value: market.signals[0].at(time), mid: market.exchange.mid, drift: market.expectedMove };
      const then = open[time % HORIZON_S];
      open[time % HORIZON_S] = now;
      if (time <= HORIZON_S) continue;
      covariance += then.value * (now.drift - then.drift);
      signalSquares += then.value ** 2;
      returnSquares += (now.mid - then.mid) ** 2;
    }
  }
  return covariance / Math.sqrt(signalSquares * returnSquares);
}
