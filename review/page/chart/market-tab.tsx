import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { ChartOutline, MarketOutline } from "../../market/market.js";
import { BAR_KINDS, type BarKind } from "../../market/series.js";
import { Alert, Await, Empty, Select, Toggle } from "../parts/frame.js";
import { useKeys } from "../state/keys.js";
import { pathOf, type Query, useFetched } from "../state/server.js";
import { useSettings } from "../state/settings.js";
import { wallClock } from "../text/clock.js";
import { duration } from "../text/format.js";
import { BookPanel } from "./book.js";
import {
  after,
  frameFor,
  FRAMES_S,
  KINDS,
  type Look,
  type Overlay,
  OVERLAYS,
  SCALES,
  STYLES,
  zoneChoices,
  zoneOf,
} from "./choices.js";
import type { Point } from "./market-chart.js";
import { ChartStage } from "./stage.js";

const ALL_FILES = "all";
const NO_BOOK = "none";
const ON_PRICE: readonly Overlay[] = ["sma", "ema", "bands", "vwap"];
const FIRST_LOOK: Look = {
  style: "candles",
  scale: "linear",
  overlays: ["sma", "extremes", "fills"],
  zone: "UTC",
};

const named = <Name extends string>(names: readonly Name[]): (readonly [Name, string])[] =>
  names.map((name) => [name, name[0].toUpperCase() + name.slice(1)]);

interface MarketProps {
  readonly name: string;
  readonly scope: Query;
  /** The name of the one whose fills are marked. */
  readonly simulation?: string;
}

interface BooksProps {
  readonly market: MarketOutline;
  readonly instrument?: string;
  readonly onInstrument: (instrument: string) => void;
}

export function MarketTab({ name, scope: whole, simulation }: MarketProps): VNode {
  const [instrument, onInstrument] = useState<string>();
  const scope = { ...whole, instrument };
  return (
    <Await loaded={useFetched<MarketOutline>(pathOf("market", scope))} doing="Reading the data">
      {(market) =>
        market.files.length > 0 ? (
          <Market key={instrument} {...{ name, scope, simulation, market, instrument, onInstrument }} />
        ) : (
          <Empty text="No data may be shown." />
        )
      }
    </Await>
  );
}

function Market({
  name,
  scope,
  simulation,
  market,
  instrument,
  onInstrument,
}: MarketProps & BooksProps): VNode {
  const [look, setLook] = useSettings("chart", FIRST_LOOK);
  const [file, setFile] = useState(String(market.files.length - 1));
  const [choice, setChoice] = useState(String(market.related.length > 0 ? 0 : NO_BOOK));
  const related = choice === NO_BOOK ? undefined : market.related[Number(choice)];
  const [kind, setKind] = useState<BarKind>("time");
  const [sizes, setSizes] = useState<Partial<Record<BarKind, number>>>({});
  const [heikinAshi, setHeikinAshi] = useState(false);
  const [pick, setPick] = useState<{ path: string; point: Point }>();
  useKeys({
    c: () => setLook({ style: after(STYLES, look.style) }),
    s: () => setLook({ scale: after(SCALES, look.scale) }),
  });

  const files = file === ALL_FILES ? market.files : [market.files[Number(file)]];
  const activeS = files.reduce((total, each) => total + each.activeS, 0);
  const byTime = {
    simulation,
    related,
    kind: "time",
    size: frameFor(activeS),
    file: file === ALL_FILES ? undefined : file,
  };
  const isTimed = kind === "time" || kind === "mid";
  // The usual time bars tell how large a bar of any other kind should be.
  const typical = useFetched<ChartOutline>(pathOf("chart", scope, byTime));
  const size = sizes[kind] ?? (isTimed ? byTime.size : typical.value?.typical[kind]);
  const setSize = (value: number): void => setSizes({ ...sizes, [kind]: value });
  const query = { ...scope, ...byTime, kind, size, heikinAshi: heikinAshi && kind !== "mid" };
  const path = pathOf("chart", query);
  const chart = useFetched<ChartOutline>(size === undefined ? undefined : path);

  const zones = zoneChoices(market.timezone);
  const zone = zoneOf(look.zone, market.timezone);
  const toggle = (overlay: Overlay): void =>
    setLook({
      overlays: look.overlays.includes(overlay)
        ? look.overlays.filter((each) => each !== overlay)
        : [...look.overlays, overlay],
    });
  const days = market.files.map(({ from }, i) => [String(i), wallClock(from, zone).slice(0, 16)] as const);
  const hidden = (["validation", "test"] as const).filter((split) => !market.shown.includes(split));
  return (
    <div class="columns wide">
      <section class="panel" aria-label="Chart">
        <div class="toolbar">
          <span class="group">
            {market.instruments.length > 0 && (
              <Select
                label="Instrument"
                value={instrument ?? market.instruments[0]}
                options={market.instruments.map((each) => [each, each])}
                onChange={onInstrument}
              />
            )}
            {market.related.length > 0 && (
              <Select
                label="Related book"
                value={choice}
                options={[
                  ...market.related.map((each, i) => [String(i), `With ${each}`] as const),
                  [NO_BOOK, "No related book"],
                ]}
                onChange={setChoice}
              />
            )}
            <Select
              label="File"
              value={file}
              options={days.length > 1 ? [...days, [ALL_FILES, "All files"]] : days}
              onChange={setFile}
            />
            <Select
              label="Bars"
              value={kind}
              options={BAR_KINDS.map((each) => [each, KINDS[each].title])}
              onChange={setKind}
            />
            {isTimed ? (
              <Select
                label="Time frame"
                value={String(size)}
                options={FRAMES_S.map((frame) => [String(frame), duration(frame)])}
                onChange={(frame) => setSize(Number(frame))}
              />
            ) : (
              <label class="note">
                <input
                  type="number"
                  aria-label="Bar size"
                  min={0}
                  step="any"
                  value={size}
                  onChange={({ currentTarget: { valueAsNumber } }) =>
                    valueAsNumber > 0 && setSize(valueAsNumber)
                  }
                />{" "}
                {KINDS[kind].unit}
              </label>
            )}
            <Select
              label="Style"
              value={look.style}
              options={named(STYLES)}
              onChange={(style) => setLook({ style })}
            />
            <Select
              label="Scale"
              value={look.scale}
              options={named(SCALES)}
              onChange={(scale) => setLook({ scale })}
            />
            <Select
              label="Time zone"
              value={zones.some(([each]) => each === look.zone) ? look.zone : "UTC"}
              options={zones}
              onChange={(chosen) => setLook({ zone: chosen })}
            />
          </span>
          <span class="group">
            {kind !== "mid" && (
              <Toggle on={heikinAshi} onClick={() => setHeikinAshi(!heikinAshi)}>
                Heikin-Ashi
              </Toggle>
            )}
            {(Object.keys(OVERLAYS) as Overlay[])
              .filter((overlay) => overlay !== "fills" || chart.value?.hasFills)
              .map((overlay) => (
                <Toggle
                  key={overlay}
                  unavailable={
                    look.scale === "percent" && ON_PRICE.includes(overlay)
                      ? "Not drawn on the percent scale"
                      : undefined
                  }
                  on={look.overlays.includes(overlay)}
                  onClick={() => toggle(overlay)}
                >
                  {OVERLAYS[overlay]}
                </Toggle>
              ))}
          </span>
        </div>
        <Await loaded={size === undefined ? typical : chart} doing="Replaying the data">
          {(outline) => (
            <>
              {outline.warnings.map((warning) => (
                <Alert key={warning} text={warning} />
              ))}
              {outline.bars === 0 ? (
                <Empty text="No bar closes here. Choose smaller bars, or the mid." />
              ) : (
                <ChartStage
                  key={path}
                  {...{
                    name,
                    query,
                    outline,
                    look: {
                      ...look,
                      zone,
                      related,
                      overlays: look.overlays.filter((each) => each !== "fills" || outline.hasFills),
                    },
                  }}
                  barS={activeS / outline.bars}
                  picked={pick?.path === path ? pick.point : undefined}
                  onPick={(point) => setPick({ path, point })}
                />
              )}
            </>
          )}
        </Await>
      </section>
      <div class="stack">
        <BookPanel scope={scope} wanted={pick?.point.end} zone={zone} />
        {related !== undefined && pick && (
          <BookPanel
            title={`${related}, as it is seen then`}
            scope={{ ...scope, related }}
            wanted={pick.point.end}
            zone={zone}
          />
        )}
        <p class="note">
          {instrument ?? market.instruments.at(0) ?? market.symbols.join(", ")}: {market.shown.join(", ")}.{" "}
          {hidden.length > 0 && `The ${hidden.join(" and ")} data is not shown.`}
        </p>
      </div>
    </div>
  );
}
