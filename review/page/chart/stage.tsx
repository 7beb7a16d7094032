import type { VNode } from "preact";
import { useContext, useEffect, useLayoutEffect, useRef, useState } from "preact/hooks";
import type { ChartOutline } from "../../market/market.js";
import { Alert } from "../parts/frame.js";
import { useKeys } from "../state/keys.js";
import { get, pathOf, type Query } from "../state/server.js";
import { Theme } from "../state/settings.js";
import { moment } from "../text/clock.js";
import { brief, duration, fixed, priceDecimals } from "../text/format.js";
import { counted } from "../../../engine/text/numbers.js";
import { type Look, OVERLAYS, RANGES_S } from "./choices.js";
import { MarketChart, type Point, type VisibleSpan } from "./market-chart.js";
import { LINES } from "./panes.js";

interface StageProps {
  readonly name: string;
  /** Names the feature, the data and the bars. */
  readonly query: Query;
  readonly outline: ChartOutline;
  readonly look: Look;
  /** How long a bar lasts on average. */
  readonly barS: number;
  readonly picked?: Point;
  readonly onPick: (point: Point) => void;
}

export function ChartStage({ name, query, outline, look, barS, picked, onPick }: StageProps): VNode {
  const element = useRef<HTMLDivElement>(null);
  const chart = useRef<MarketChart | undefined>(undefined);
  const whole = { from: 0, to: outline.bars };
  const [view, setView] = useState<{ span: VisibleSpan; stride: number }>();
  const [hovered, setHovered] = useState<Point>();
  const [error, setError] = useState<Error>();
  const appearance = JSON.stringify([look, useContext(Theme)]);

  useLayoutEffect(() => {
    if (!element.current) return undefined;
    const made = new MarketChart(element.current, {
      ...{ name, outline, look, onPick, span: chart.current?.span ?? whole },
      fetchWindow: (from, to, points) => get(pathOf("window", query, { from, to, points })),
      onView: (span, stride) => setView({ span, stride }),
      onHover: setHovered,
      onError: setError,
    });
    chart.current = made;
    return () => made.remove();
  }, [appearance]);
  useEffect(() => chart.current?.mark(picked?.bar), [picked, appearance]);

  const pick = (bar: number): void => void chart.current?.pickBar(bar).catch(setError);
  const zoom = (factor: number): void =>
    chart.current?.zoomTo((chart.current.span.to - chart.current.span.from) * factor);
  const step = (bars: number): void => {
    const { from, to } = chart.current?.span ?? whole;
    pick(picked ? picked.bar + bars : (from + to) / 2);
  };
  const extremes = outline.extremes.map(({ bar }) => bar).sort((a, b) => a - b);
  useKeys({
    ArrowLeft: () => chart.current?.pan(-0.2),
    ArrowRight: () => chart.current?.pan(0.2),
    "+": () => zoom(0.5),
    "=": () => zoom(0.5),
    "-": () => zoom(2),
    f: () => chart.current?.show(whole),
    ",": () => step(-1),
    ".": () => step(1),
    "[": () => pick(extremes.findLast((bar) => bar < (picked?.bar ?? Infinity)) ?? extremes.at(-1) ?? 0),
    "]": () => pick(extremes.find((bar) => bar > (picked?.bar ?? -1)) ?? extremes.at(0) ?? 0),
  });

  const inView = view && Math.min(outline.bars, view.span.to) - Math.max(0, view.span.from);
  const point = hovered ?? picked;
  return (
    <>
      {error && <Alert text={error.message} />}
      <div class="stage" aria-busy={!view && !error}>
        <div ref={element} class="canvas" role="img" aria-label={`Price, volume and ${name} over time`} />
        {point && <Legend point={point} name={name} look={look} />}
      </div>
      <div class="caption">
        <span class="group" role="group" aria-label="Range">
          {RANGES_S.filter((seconds) => seconds / barS >= 10 && seconds / barS < outline.bars).map(
            (seconds) => (
              <button key={seconds} type="button" onClick={() => chart.current?.zoomTo(seconds / barS)}>
                {duration(seconds)}
              </button>
            ),
          )}
          <button type="button" onClick={() => chart.current?.show(whole)}>
            Fit
          </button>
          <output aria-label="View">
            {view &&
              `${brief(Math.round(inView ?? 0))} of ${counted(outline.bars, "bar")}, from ${counted(outline.rows, "row")}`}
            {view && view.stride > 1 && `; ${view.stride} to a point`}
          </output>
        </span>
        <span>
          <a href="https://www.tradingview.com/" target="_blank" rel="noreferrer">
            TradingView Lightweight Charts™
          </a>{" "}
          © TradingView, Inc. ·{" "}
          <a href="/licences.txt" target="_blank">
            Licences
          </a>
        </span>
      </div>
    </>
  );
}

function Legend({ point, name, look }: { point: Point; name: string; look: Look }): VNode {
  const digits = priceDecimals([point.close, point.open, point.high, point.low]);
  const price = (value: number): string => fixed(value, digits);
  const overlays = LINES.filter(
    ([overlay]) => overlay !== "bands" && overlay !== "fills" && look.overlays.includes(overlay),
  );
  const readings = [
    ...(["open", "high", "low", "close"] as const).map((column) => [
      column[0].toUpperCase(),
      price(point[column]),
    ]),
    ["Vol", brief(point.volume)],
    [name, brief(point.value), "train"],
    ...(look.related === undefined
      ? []
      : [[look.related, fixed(point.related, priceDecimals([point.related].filter(Number.isFinite)))]]),
    ...overlays.map(([overlay, column, tone]) => [
      OVERLAYS[overlay],
      column === "rsi" ? brief(point.rsi) : price(point[column]),
      tone,
    ]),
    ...(point.bought > 0 ? [["Bought", `${brief(point.bought)}, last at ${price(point.buyPrice)}`]] : []),
    ...(point.sold > 0 ? [["Sold", `${brief(point.sold)}, last at ${price(point.sellPrice)}`]] : []),
  ];
  return (
    <p class="legend">
      <span>{moment(point.start, look.zone)}</span>
      {readings.map(([label, text, tone]) => (
        <span key={label}>
          {label} <b class={tone}>{text}</b>
        </span>
      ))}
    </p>
  );
}
