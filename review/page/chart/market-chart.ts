import {
  createChartEx,
  CrosshairMode,
  type IChartApiBase,
  PriceScaleMode,
  type Time,
} from "lightweight-charts";
import type { ChartOutline } from "../../market/market.js";
import { byColumn, type ColumnName, strideFor, type Window } from "../../market/series.js";
import type { Look } from "./choices.js";
import { markersOf } from "./markers.js";
import { type Palette, readPalette } from "./palette.js";
import { addPanes, type Panes } from "./panes.js";
import { zonedAxis } from "./zoned-axis.js";

/** The most points on the screen at once. */
const POINTS = 600;
const SETTLE_MS = 60;
const MIN_BARS = 10;
const MODES = {
  linear: PriceScaleMode.Normal,
  log: PriceScaleMode.Logarithmic,
  percent: PriceScaleMode.Percentage,
};

/** In bars, with fractions: bar n reaches from n to n + 1. */
export interface VisibleSpan {
  readonly from: number;
  readonly to: number;
}

export type Point = Readonly<Record<ColumnName, number>> & { readonly bar: number; readonly stride: number };

export interface ChartSetup {
  readonly name: string;
  readonly outline: ChartOutline;
  readonly look: Look;
  /** Where to start. */
  readonly span: VisibleSpan;
  fetchWindow(from: number, to: number, points: number): Promise<Window>;
  onView(span: VisibleSpan, stride: number): void;
  onHover(point: Point | undefined): void;
  onPick(point: Point): void;
  onError(error: Error): void;
}

/** A chart of any number of bars. It holds only a window of them, merged to fit, and fetches another as the view moves. */
export class MarketChart {
  readonly #setup: ChartSetup;
  readonly #chart: IChartApiBase;
  readonly #palette: Palette = readPalette();
  readonly #panes: Panes;
  readonly #listening = new AbortController();
  #window: Window | undefined;
  #times: Time[] = [];
  #span: VisibleSpan;
  #picked: number | undefined;
  #timer = 0;
  #isLoading = false;
  /** New points would jerk the chart from under a drag. */
  #isHeld = false;

  constructor(element: HTMLElement, setup: ChartSetup) {
    const { panel, muted, grid, rule, faint } = this.#palette;
    const hair = { color: faint, labelBackgroundColor: muted };
    this.#setup = setup;
    this.#span = setup.span;
    this.#chart = createChartEx(element, zonedAxis(setup.look.zone), {
      autoSize: true,
      // The caption carries the attribution: the logo needs inline styles, which the page's policy forbids.
      layout: {
        background: { color: panel },
        textColor: muted,
        fontSize: 11,
        attributionLogo: false,
        panes: { separatorColor: rule },
      },
      localization: { locale: "en-US" },
      grid: { vertLines: { color: grid }, horzLines: { color: grid } },
      crosshair: { mode: CrosshairMode.Normal, vertLine: hair, horzLine: hair },
      rightPriceScale: { borderColor: rule, minimumWidth: 64, entireTextOnly: true },
      timeScale: {
        borderColor: rule,
        timeVisible: true,
        minBarSpacing: 0.05,
        lockVisibleTimeRangeOnResize: true,
        shiftVisibleRangeOnNewBar: false,
      },
    });
    this.#panes = addPanes(this.#chart, setup.look, this.#palette, setup.name);
    this.#panes.price.priceScale().applyOptions({ mode: MODES[setup.look.scale] });

    this.#chart.subscribeCrosshairMove(({ logical }) => setup.onHover(this.#pointAt(logical)));
    this.#chart.subscribeClick(({ logical }) => this.#pick(this.#pointAt(logical)));
    this.#chart.timeScale().subscribeVisibleLogicalRangeChange((range) => {
      if (!range || !this.#window) return;
      const { first, stride } = this.#window;
      this.#span = { from: first + range.from * stride, to: first + (range.to + 1) * stride };
      this.#settle();
    });
    const { signal } = this.#listening;
    element.addEventListener("pointerdown", () => (this.#isHeld = true), { signal, capture: true });
    for (const release of ["pointerup", "pointercancel"]) {
      addEventListener(release, () => ((this.#isHeld = false), this.#settle()), { signal });
    }
    void this.#load();
  }

  get span(): VisibleSpan {
    return this.#span;
  }

  show({ from, to }: VisibleSpan): void {
    const { bars } = this.#setup.outline;
    const width = Math.min(bars, Math.max(MIN_BARS, to - from));
    const start = Math.max(0, Math.min(bars - width, (from + to - width) / 2));
    this.#span = { from: start, to: start + width };
    this.#place();
    this.#settle();
  }

  /** `share` of the view's width to the right. */
  pan(share: number): void {
    const { from, to } = this.#span;
    this.show({ from: from + share * (to - from), to: to + share * (to - from) });
  }

  /** Shows `width` bars around the picked one if it is in view, and else around the middle. */
  zoomTo(width: number): void {
    const { from, to } = this.#span;
    const picked = this.#picked ?? NaN;
    const centre = picked >= from && picked <= to ? picked : (from + to) / 2;
    this.show({ from: centre - width / 2, to: centre + width / 2 });
  }

  /** Picks one bar, however many a point now holds, and brings it into view. */
  async pickBar(bar: number): Promise<void> {
    const wanted = Math.max(0, Math.min(this.#setup.outline.bars - 1, Math.round(bar)));
    const { first, columns } = await this.#setup.fetchWindow(wanted, wanted + 1, 1);
    if (this.#listening.signal.aborted) return;
    const { from, to } = this.#span;
    if (wanted < from || wanted + 1 > to) this.pan((wanted - (from + to) / 2) / (to - from));
    this.#pick({ ...byColumn((name) => columns[name][wanted - first]), bar: wanted, stride: 1 });
  }

  mark(bar: number | undefined): void {
    this.#picked = bar;
    if (this.#window) this.#panes.mark(markersOf(this.#window, this.#times, this.#setup, this.#palette, bar));
  }

  remove(): void {
    this.#listening.abort();
    clearTimeout(this.#timer);
    this.#chart.remove();
  }

  #pick(point: Point | undefined): void {
    if (point) this.#setup.onPick(point);
  }

  #pointAt(index: number | undefined): Point | undefined {
    if (index === undefined || !this.#window || this.#times[index] === undefined) return undefined;
    const { first, stride, columns } = this.#window;
    const bar = Math.min(this.#setup.outline.bars, first + (index + 1) * stride) - 1;
    return { ...byColumn((name) => columns[name][index]), bar, stride };
  }

  #settle(): void {
    clearTimeout(this.#timer);
    this.#timer = window.setTimeout(() => void this.#load(), SETTLE_MS);
  }

  async #load(): Promise<void> {
    if (this.#isLoading || this.#isHeld) return;
    const { bars } = this.#setup.outline;
    const from = Math.max(0, Math.min(bars - 1, Math.floor(this.#span.from)));
    const to = Math.min(bars, Math.max(from + 1, Math.ceil(this.#span.to)));
    if (this.#window) this.#setup.onView(this.#span, this.#window.stride);
    if (this.#covers(from, to)) return;
    this.#isLoading = true;
    try {
      const fetched = await this.#setup.fetchWindow(from, to, POINTS);
      if (this.#listening.signal.aborted || this.#isHeld) return;
      this.#draw(fetched);
      this.#settle();
    } catch (error) {
      if (!this.#listening.signal.aborted) this.#setup.onError(error as Error);
    } finally {
      this.#isLoading = false;
    }
  }

  /** Whether the window has the right grain, and half a view to spare on each side. */
  #covers(from: number, to: number): boolean {
    if (this.#window?.stride !== strideFor(to - from, POINTS)) return false;
    const { first, stride } = this.#window;
    const spare = (to - from) / 2;
    return (
      first <= Math.max(0, from - spare) &&
      first + this.#times.length * stride >= Math.min(this.#setup.outline.bars, to + spare)
    );
  }

  #draw(fetched: Window): void {
    // The library needs rising times, and several bars can start on one trade.
    let last = -Infinity;
    this.#times = fetched.columns.start.map((start) => (last = Math.max(start, last + 1e-6)) as Time);
    this.#window = undefined;
    this.#panes.draw(fetched, this.#times);
    this.#window = fetched;
    this.#place();
    this.mark(this.#picked);
  }

  #place(): void {
    if (!this.#window) return;
    const { first, stride } = this.#window;
    const [from, to] = [(this.#span.from - first) / stride, (this.#span.to - first) / stride - 1];
    this.#chart.timeScale().setVisibleLogicalRange({ from, to: Math.max(from, to) });
  }
}
