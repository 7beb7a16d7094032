import { InputError } from "../errors.js";
import { sha256 } from "../storage/local/hash.js";
import { SIGNAL_KINDS, type SignalKind } from "./signals.js";

export interface PlantedSignal {
  readonly kind: SignalKind;
  readonly strength: number;
}

export interface MarketOptions {
  readonly seed?: number;
  readonly days?: number;
  /** The length of each day, from midnight UTC. */
  readonly durationS?: number;
  /** Order events a second, on average. Each makes about 1.4 records. */
  readonly eventRate?: number;
  /** Left out, nothing predicts the mid. */
  readonly signal?: SignalKind;
  /** The signal's IC at 10 s. */
  readonly strength?: number;
  /** More signals, planted at once. Each has the IC that it would have alone. */
  readonly signals?: readonly PlantedSignal[];
}

export type MarketSettings = Required<Omit<MarketOptions, "signal">> & Pick<MarketOptions, "signal">;

export const MARKET_DEFAULTS = { seed: 1, days: 10, durationS: 3600, eventRate: 10, strength: 0.2 } as const;

export const MARKET_LIMITS = {
  days: [1, 1000],
  durationS: [1, 86_400],
  eventRate: [2, 1000],
  strength: [0, 0.5],
} as const;

/** Markets that differ get symbols that differ, so that a ledger keeps their trials and budgets apart. */
export function symbolOf({ seed, eventRate, signal, strength, signals }: MarketSettings): string {
  const more = signals.map((each) => [each.kind, each.strength]);
  return `SYNTH${sha256(JSON.stringify([seed, eventRate, signal, strength, ...more]))
    .slice(0, 6)
    .toUpperCase()}`;
}

export function marketSettings(options: MarketOptions): MarketSettings {
  const within = (
    key: keyof typeof MARKET_LIMITS,
    value: number = options[key] ?? MARKET_DEFAULTS[key],
  ): number => {
    const [least, most] = MARKET_LIMITS[key];
    if (value >= least && value <= most) return value;
    throw new InputError(`A market's ${key} is ${value}. Give a number from ${least} to ${most}.`);
  };
  const { seed = MARKET_DEFAULTS.seed, signal, signals = [] } = options;
  const kinds = [...(signal === undefined ? [] : [signal]), ...signals.map(({ kind }) => kind)];
  kinds.forEach((kind, i) => {
    if (!SIGNAL_KINDS.includes(kind))
      throw new InputError(`There is no signal called ${kind}. Choose from ${SIGNAL_KINDS.join(", ")}.`);
    if (kinds.indexOf(kind) < i) throw new InputError(`The signal ${kind} is planted twice. Give it once.`);
  });
  const days = within("days");
  if (!Number.isInteger(days)) throw new InputError(`A market's days is ${days}. Give a whole number.`);
  return {
    seed,
    days,
    durationS: within("durationS"),
    eventRate: within("eventRate"),
    signal,
    strength: signal === undefined ? 0 : within("strength"),
    signals: signals.map(({ kind, strength }) => ({ kind, strength: within("strength", strength) })),
  };
}

export function plantedIn({ signal, strength, signals }: MarketSettings): PlantedSignal[] {
  return [...(signal === undefined ? [] : [{ kind: signal, strength }]), ...signals];
}
