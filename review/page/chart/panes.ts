import {
  AreaSeries,
  BarSeries,
  CandlestickSeries,
  createSeriesMarkers,
  createTextWatermark,
  HistogramSeries,
  type IChartApiBase,
  type ISeriesApi,
  LineSeries,
  type PriceFormatBuiltIn,
  type SeriesMarker,
  type SeriesType,
  type Time,
} from "lightweight-charts";
import type { ColumnName, Window } from "../../market/series.js";
import { brief, priceDecimals } from "../text/format.js";
import { brokenLine, type LinePoint } from "./broken-line.js";
import type { Look, Overlay } from "./choices.js";
import { faded, type Palette } from "./palette.js";

export type Marker = SeriesMarker<Time>;

export type Markers = Record<"price" | "feature", Marker[]>;

export interface Panes {
  readonly price: ISeriesApi<SeriesType>;
  draw(window: Window, times: readonly Time[]): void;
  mark(markers: Markers): void;
}

export const LINES: readonly (readonly [Overlay, ColumnName, keyof Palette])[] = [
  ["sma", "sma", "validation"],
  ["ema", "ema", "test"],
  ["bands", "upper", "faint"],
  ["bands", "lower", "faint"],
  ["vwap", "vwap", "muted"],
  ["rsi", "rsi", "test"],
  ["fills", "equity", "validation"],
];

/** Those that are not prices get a pane of their own. */
const PANE_TITLES: Partial<Record<ColumnName, string>> = { rsi: "RSI 14", equity: "Net P&L" };

const QUIET = { priceLineVisible: false, lastValueVisible: false };
const FEATURE_PANE = 1;

function priceFormatOf(prices: readonly number[]): PriceFormatBuiltIn {
  const precision = priceDecimals(prices);
  return { type: "price", precision, minMove: Number(`1e-${precision}`) };
}

function addPrice(
  chart: IChartApiBase,
  { style }: Look,
  { up, down, train }: Palette,
): ISeriesApi<SeriesType> {
  const sides = { ...QUIET, upColor: up, downColor: down };
  switch (style) {
    case "candles":
      return chart.addSeries(CandlestickSeries, {
        ...sides,
        borderVisible: false,
        wickUpColor: up,
        wickDownColor: down,
      });
    case "bars":
      return chart.addSeries(BarSeries, sides);
    case "line":
      return chart.addSeries(LineSeries, { ...QUIET, color: train, lineWidth: 2 });
    case "area":
      return chart.addSeries(AreaSeries, {
        ...QUIET,
        lineColor: train,
        lineWidth: 2,
        topColor: faded(train, 0.3),
        bottomColor: faded(train, 0.02),
      });
  }
}

/** Price with volume and overlays, then the feature, then a related book, the RSI and the P&L if they are on. */
export function addPanes(chart: IChartApiBase, look: Look, palette: Palette, name: string): Panes {
  const price = addPrice(chart, look, palette);
  price.priceScale().applyOptions({ scaleMargins: { top: 0.12, bottom: 0.2 } });
  const volume = chart.addSeries(HistogramSeries, {
    ...QUIET,
    priceScaleId: "volume",
    priceFormat: { type: "volume" },
  });
  volume.priceScale().applyOptions({ scaleMargins: { top: 0.84, bottom: 0 } });

  const anySize = { ...QUIET, priceFormat: { type: "custom", formatter: brief, minMove: 1e-12 } } as const;
  const band = faded(palette.train, 0.25);
  const envelope = chart.addSeries(
    CandlestickSeries,
    { ...anySize, upColor: band, borderVisible: false, wickVisible: false },
    FEATURE_PANE,
  );
  const feature = chart.addSeries(
    LineSeries,
    { ...anySize, color: palette.train, lineWidth: 1 },
    FEATURE_PANE,
  );
  feature.priceScale().applyOptions({ scaleMargins: { top: 0.22, bottom: 0.16 } });
  const titles = [" ", name];
  const related =
    look.related === undefined
      ? undefined
      : chart.addSeries(
          LineSeries,
          { ...QUIET, color: palette.muted, lineWidth: 1 },
          titles.push(`Mid of ${look.related}`) - 1,
        );
  const lines = LINES.filter(([overlay]) => look.overlays.includes(overlay)).map(([, column, colour]) => {
    const options = {
      ...QUIET,
      color: palette[colour],
      lineWidth: 1,
      crosshairMarkerVisible: false,
    } as const;
    const title = PANE_TITLES[column];
    if (title)
      return {
        column,
        series: chart.addSeries(LineSeries, { ...options, ...anySize }, titles.push(title) - 1),
      };
    // A percent scale gives each series its own base, which would lift an overlay off the price.
    return { column, series: chart.addSeries(LineSeries, { ...options, visible: look.scale !== "percent" }) };
  });
  chart.panes().forEach((pane, i) => {
    pane.setStretchFactor([5, 2.6, ...(related ? [2.6] : [])].at(i) ?? 1.3);
    createTextWatermark(pane, {
      horzAlign: "left",
      vertAlign: "top",
      // The blank line is a margin.
      lines: [
        { text: " ", fontSize: 4, lineHeight: 5 },
        { text: titles[i], color: palette.muted, fontSize: 11 },
      ],
    });
  });
  const marks = {
    price: createSeriesMarkers(price, [], { zOrder: "aboveSeries" }),
    feature: createSeriesMarkers(feature),
  };

  function draw({ columns }: Window, times: readonly Time[]): void {
    const { open, high, low, close, valueLow, valueHigh } = columns;
    const line = (column: ColumnName): LinePoint<Time>[] => brokenLine(times, columns[column]);
    price.applyOptions({ priceFormat: priceFormatOf(close) });
    const isLine = look.style === "line" || look.style === "area";
    price.setData(
      isLine
        ? line("close")
        : times.map((time, i) => ({ time, open: open[i], high: high[i], low: low[i], close: close[i] })),
    );
    volume.setData(
      times.map((time, i) => ({
        time,
        value: columns.volume[i],
        color: faded(close[i] < open[i] ? palette.down : palette.up, 0.35),
      })),
    );
    envelope.setData(
      times.map((time, i) =>
        Number.isFinite(valueLow[i])
          ? { time, open: valueLow[i], low: valueLow[i], close: valueHigh[i], high: valueHigh[i] }
          : { time },
      ),
    );
    feature.setData(line("value"));
    related?.applyOptions({ priceFormat: priceFormatOf(columns.related.filter(Number.isFinite)) });
    related?.setData(line("related"));
    for (const { column, series } of lines) series.setData(line(column));
  }

  function mark(markers: Markers): void {
    for (const pane of ["price", "feature"] as const)
      marks[pane].setMarkers(markers[pane].sort((a, b) => Number(a.time) - Number(b.time)));
  }
  return { price, draw, mark };
}
