import { InputError } from "../errors.js";
import { sha256 } from "../storage/local/hash.js";
import type { Tie } from "./news.js";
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
  /** How many books, each with the signals planted in it. */
  readonly instruments?: number;
  /** Between the moves of any two books. */
  readonly correlation?: number;
  /** Adds a leader, with nothing planted, which moves this many seconds before the other books. */
  readonly leadS?: number;
}

export interface MarketSettings
  extends Required<Omit<MarketOptions, "signal">>, Pick<MarketOptions, "signal"> {
  /** Which book of a correlated market this is. */
  readonly tie?: Tie;
}

export const MARKET_DEFAULTS = {
  seed: 1,
  days: 10,
  durationS: 3600,
  eventRate: 10,
  strength: 0.2,
  instruments: 1,
  correlation: 0.5,
  leadS: 0,
} as const;

export const MARKET_LIMITS = {
  days: [1, 1000],
  durationS: [1, 86_400],
  eventRate: [2, 1000],
  strength: [0, 0.5],
  instruments: [1, 100],
  correlation: [0, 1],
  leadS: [0, 600],
} as const;

/** Markets that differ get symbols that differ, so that a ledger keeps their trials and budgets apart. */
export function symbolOf({ seed, eventRate, signal, strength, signals, tie }: MarketSettings): string {
  const more = signals.map((each) => [each.kind, each.strength]);
  const tied = tie ? [tie.correlation, tie.lagS] : [];
  const hash = sha256(JSON.stringify([seed, eventRate, signal, strength, ...more, ...tied]));
  return `SYNTH${hash.slice(0, 6).toUpperCase()}${tie ? `_${bookName(tie).toUpperCase()}` : ""}`;
}

export const bookName = ({ book }: Tie): string => (book === 0 ? "leader" : `book${book}`);

/** The settings of each book, with any leader first. A market of one book is its own. */
export function booksOf(settings: MarketSettings): MarketSettings[] {
  const { instruments, correlation, leadS } = settings;
  if (instruments === 1 && leadS === 0) return [settings];
  const books = Array.from({ length: instruments }, (_, i) => ({
    ...settings,
    tie: { book: i + 1, correlation, lagS: leadS },
  }));
  const leader = {
    ...settings,
    signal: undefined,
    strength: 0,
    signals: [],
    tie: { book: 0, correlation, lagS: 0 },
  };
  return leadS > 0 ? [leader, ...books] : books;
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
  const [days, instruments] = (["days", "instruments"] as const).map((key) => {
    if (Number.isInteger(within(key))) return within(key);
    throw new InputError(`A market's ${key} is ${within(key)}. Give a whole number.`);
  });
  return {
    seed,
    days,
    instruments,
    correlation: within("correlation"),
    leadS: within("leadS"),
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
