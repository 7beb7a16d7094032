import type { ComponentChildren, VNode } from "preact";
import type { Neighbour } from "../../../analysis/statistics/figures.js";
import type { SplitSheet, TearSheet } from "../../sheet/tear-sheet.js";
import { Alert, Empty, Legend, Notice, Panel } from "../parts/frame.js";
import { InstrumentIcs } from "../parts/instruments.js";
import { utcMinute } from "../text/clock.js";
import { brief, duration, fixed, interval, percent, signed, whole } from "../text/format.js";
import { CumulativeReturns, CutPlot, FIFTHS_LEGEND, QuantileReturns } from "./cut-plots.js";
import { Shares } from "./plot.js";
import { CorrelationOverTime, DecayPlot, DistributionPlot } from "./sheet-plots.js";

const FIGURES: readonly (readonly [
  title: string,
  show: (figures: SplitSheet["figures"]) => string,
  hint?: string,
])[] = [
  ["IC", ({ horizons: [first] }) => signed(first.pearson?.value)],
  ["95% interval", ({ horizons: [first] }) => interval(first.pearson)],
  ["t", ({ horizons: [first] }) => fixed(first.pearson?.t, 1)],
  ["Rank IC", ({ horizons: [first] }) => signed(first.rank?.value), "Rank IC"],
  [
    "Hit rate",
    ({ horizons: [first] }) => percent(first.hit_rate, 1),
    "Of the rows after which the mid moved, the share that the feature called",
  ],
  ["Coverage", ({ coverage }) => percent(coverage, 0), "The share of rows with a value"],
  ["Autocorr.", ({ autocorrelation }) => fixed(autocorrelation, 3), "With its value one row earlier"],
  ["Rows", ({ horizons: [first] }) => whole(first.rows)],
];

const WITHHELD = {
  validation: "Withheld, since this candidate took no validation test.",
  test: "Sealed until `touchstone holdout` has scored this feature.",
};

/** A range's outer end is only a quantile near the extreme, so it is left open. */
function rangeName(range: readonly number[] | null, i: number, all: readonly unknown[]): string | undefined {
  if (!range) return undefined;
  const [low, high] = range.map((end) => brief(Number(end.toPrecision(3))));
  if (low === high) return low;
  return i === 0 ? `≤ ${high}` : i === all.length - 1 ? `≥ ${low}` : `${low} to ${high}`;
}

export function Sheet({ sheet }: { sheet: TearSheet }): VNode {
  const { horizonS, spanS, unit, shown, splits, histogram, cuts, failures } = sheet;
  const horizon = duration(horizonS);
  const isPool = splits.some(({ figures }) => figures.instruments);
  const units = unit === "bps" ? "bps" : "price units";
  return (
    <>
      {failures.map((failure) => (
        <Alert key={failure} text={failure} />
      ))}
      <Panel title="On its own" note={`against the ${horizon} return, unclipped`}>
        <div class="scroll">
          <table class="rows">
            <thead>
              <tr>
                <th>Split</th>
                {FIGURES.map(([title, , hint]) => (
                  <th class="figure" title={hint}>
                    {title}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {(["train", "validation", "test"] as const).map((split) => {
                const figures = splits.find((each) => each.split === split)?.figures;
                return (
                  <tr key={split}>
                    <th scope="row">
                      <i class={`swatch ${figures ? split : "absent"}`} />
                      {split}
                    </th>
                    {figures ? (
                      FIGURES.map(([, show]) => <td class="figure">{show(figures)}</td>)
                    ) : (
                      <td class="note" colSpan={FIGURES.length}>
                        <Notice
                          text={split === "train" || shown.includes(split) ? "No rows." : WITHHELD[split]}
                        />
                      </td>
                    )}
                  </tr>
                );
              })}
            </tbody>
          </table>
        </div>
      </Panel>
      <InstrumentIcs splits={splits} />
      <div class="tiles">
        <Panel title={`IC by ${spanS >= 86_400 ? "day" : duration(spanS)}`} note="95% intervals, UTC">
          <CorrelationOverTime sheet={sheet} />
        </Panel>
        <Panel title="Decay" note="IC by horizon">
          <DecayPlot sheet={sheet} />
        </Panel>
        <Panel title="Return by quantile" note={`mean over ${horizon}, in ${units}`}>
          <QuantileReturns cuts={cuts} unit={unit} />
        </Panel>
        <Panel title="Cumulative by quantile" note={units} tools={<Legend entries={FIFTHS_LEGEND} />}>
          <CumulativeReturns cuts={cuts} />
        </Panel>
        <Panel
          title="IC by spread"
          note={isPool ? "in deviations from each instrument's median" : "in price units"}
        >
          <CutPlot label="IC by spread" cuts={cuts.spread} names={cuts.ranges.map(rangeName)} />
        </Panel>
        <Panel title="IC by volatility" note="thirds of the mid's recent movement">
          <CutPlot label="IC by volatility" cuts={cuts.volatility} names={["calm", "middle", "volatile"]} />
        </Panel>
        <Panel title="IC by time of day" note={cuts.timezone}>
          <CutPlot
            label="IC by time of day"
            cuts={cuts.timeOfDay}
            names={cuts.slots.map((slot) => utcMinute(slot).slice(11))}
          />
        </Panel>
        <Panel title="Distribution" note={histogram && `on train, median ${brief(histogram.median)}`}>
          <DistributionPlot histogram={histogram} />
        </Panel>
      </div>
    </>
  );
}

export function Nearest({
  neighbours,
  link = (name) => name,
}: {
  neighbours: readonly Neighbour[];
  link?: (name: string) => ComponentChildren;
}): VNode {
  if (neighbours.length === 0) return <Empty text="No baseline feature can be compared with it." />;
  const rows = neighbours.map(({ name, correlation }) => ({
    label: <code>{link(name)}</code>,
    value: correlation,
    text: signed(correlation),
  }));
  return <Shares rows={rows} whole={1} />;
}
