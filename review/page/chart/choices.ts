import type { BarKind } from "../../market/series.js";

export const STYLES = ["candles", "bars", "line", "area"] as const;
export const SCALES = ["linear", "log", "percent"] as const;

export const OVERLAYS = {
  sma: "SMA 20",
  ema: "EMA 50",
  bands: "Bollinger",
  vwap: "VWAP",
  rsi: "RSI 14",
  extremes: "Extremes",
  fills: "Fills",
} as const;
export type Overlay = keyof typeof OVERLAYS;

/** How the chart is drawn, whatever its data. */
export interface Look {
  readonly style: (typeof STYLES)[number];
  readonly scale: (typeof SCALES)[number];
  readonly overlays: readonly Overlay[];
  readonly zone: string;
  /** The related book whose mid has a pane. */
  readonly related?: string;
}

export const KINDS: Record<BarKind, { readonly title: string; readonly unit: string }> = {
  time: { title: "Time bars", unit: "seconds" },
  mid: { title: "Mid by time", unit: "seconds" },
  tick: { title: "Tick bars", unit: "trades" },
  volume: { title: "Volume bars", unit: "lots" },
  range: { title: "Range bars", unit: "price" },
  basisPoints: { title: "Range in bps", unit: "bps" },
  renko: { title: "Renko", unit: "price" },
};

export const FRAMES_S = [0.1, 1, 5, 15, 60, 300, 900, 3600];
export const RANGES_S = [60, 300, 1800, 7200];

const EXCHANGE_ZONES = [
  "America/New_York",
  "America/Chicago",
  "Europe/London",
  "Europe/Berlin",
  "Asia/Kolkata",
  "Asia/Hong_Kong",
  "Asia/Tokyo",
  "Australia/Sydney",
];

const placeOf = (zone: string): string => zone.replace(/.*\//, "").replaceAll("_", " ");

/** `local` and `exchange` stand for the browser's zone and the experiment's. */
export function zoneChoices(exchange: string): (readonly [string, string])[] {
  const own = exchange === "UTC" ? [] : [["exchange", `Exchange (${placeOf(exchange)})`] as const];
  return [
    ["UTC", "UTC"],
    ["local", "Local time"],
    ...own,
    ...EXCHANGE_ZONES.map((zone) => [zone, placeOf(zone)] as const),
  ];
}

export function zoneOf(choice: string, exchange: string): string {
  if (choice === "local") return Intl.DateTimeFormat().resolvedOptions().timeZone;
  return choice === "exchange" ? exchange : choice;
}

/** The shortest time frame that shows this much time in a few hundred bars. */
export function frameFor(activeS: number): number {
  return FRAMES_S.find((frame) => frame >= 1 && activeS / frame <= 400) ?? FRAMES_S[FRAMES_S.length - 1];
}

export const after = <Item>(items: readonly Item[], item: Item): Item =>
  items[(items.indexOf(item) + 1) % items.length];
