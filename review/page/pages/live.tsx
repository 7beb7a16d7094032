import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { LivePoint } from "../../../analysis/live/live-status.js";
import { describeAnomalies } from "../../../engine/data/records/anomalies.js";
import type { LiveView } from "../../views/live.js";
import { Await, Badge, Empty, Legend, Panel, Stat, Warnings } from "../parts/frame.js";
import { aroundZero, type Domain, pathThrough, Plot } from "../plots/plot.js";
import { timeTicks } from "../plots/time-ticks.js";
import { useFetched } from "../state/server.js";
import { brief, duration, money, signed, whole } from "../text/format.js";

const REFRESH_MS = 1000;

const TROUBLES: Partial<Record<LiveView["state"], string>> = {
  gap: "The feed has a gap. There are no rows until the book is whole again.",
  stale: "The feed is stale, so paper trading is halted.",
  lost: "The session has stopped reporting. It was probably killed.",
};

function aroundValues(values: readonly number[]): Domain {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const air = (high - low) * 0.08 || Math.abs(high) * 1e-4 || 1;
  return [low - air, high + air];
}

interface TraceProps {
  readonly label: string;
  readonly points: readonly LivePoint[];
  readonly field: "mid" | "forecast" | "ic";
  /** Drawn as a level line. */
  readonly reference?: number;
}

function Trace({ label, points, field, reference }: TraceProps): VNode {
  const known = points.flatMap((point, at) => (point[field] === null ? [] : [[at, point[field]] as const]));
  if (known.length < 2) return <Empty text="There is nothing to draw yet." />;
  const values = known.map(([, value]) => value);
  const last = points.length - 1;
  return (
    <Plot
      label={label}
      x={[0, last]}
      y={field === "mid" ? aroundValues(values) : aroundZero([...values, reference])}
      xTicks={timeTicks(
        points.map(({ time_s }) => time_s),
        8,
      )}
      yFormat={field === "mid" ? (price) => String(Number(price.toPrecision(7))) : brief}
    >
      {(x, y) => (
        <>
          {reference !== undefined && (
            <path class="trace validation" d={pathThrough([0, last].map((at) => [x(at), y(reference)]))} />
          )}
          <path class="trace train" d={pathThrough(known.map(([at, value]) => [x(at), y(value)]))} />
        </>
      )}
    </Plot>
  );
}

function Figures({ view: { forecast, paper, ...view } }: { view: LiveView }): VNode {
  return (
    <dl class="stats">
      <Stat label="Records" note={`silent for ${duration(view.silent_s)}`}>
        {whole(view.records)}
      </Stat>
      <Stat label="Rows">{whole(view.rows)}</Stat>
      <Stat label="Gaps">{whole(view.gaps)}</Stat>
      {forecast && (
        <>
          <Stat
            label="Running IC"
            note={`${whole(forecast.scored_rows)} rows at ${duration(forecast.horizon_s)}`}
          >
            {signed(forecast.ic)}
          </Stat>
          <Stat label="IC in research" note="walk-forward">
            {signed(forecast.promised_ic)}
          </Stat>
        </>
      )}
      {paper && (
        <>
          <Stat label="Paper P&L" note={`net, ${whole(paper.fills)} fills`}>
            {money(paper.net_pnl)}
          </Stat>
          <Stat label="Position">{brief(paper.position)}</Stat>
        </>
      )}
    </dl>
  );
}

function Session({ view }: { view: LiveView }): VNode {
  const { experiment, source, state, points, forecast, paper, notices } = view;
  const troubles = [
    TROUBLES[state],
    paper?.halted && `Paper trading has halted: ${paper.halted}.`,
    ...view.failed_features.map((id) => `${id} has failed, and is null.`),
  ];
  const log = notices
    .filter(({ kind }) => kind !== "warning")
    .map(({ at, message }) => `${at.slice(11, 19)} ${message}`);
  const health = [...log.toReversed(), ...describeAnomalies(view.anomalies)];
  return (
    <section class="stack" aria-label={experiment}>
      <header class="title">
        <h1>{experiment}</h1>
        <Badge status={state} />
        <span class="note">
          from <code>{source}</code>
        </span>
      </header>
      <Warnings texts={troubles.flatMap((text) => text || [])} />
      <Figures view={view} />
      <div class="tiles">
        <Panel title="Mid" note="the latest row of each second, in UTC">
          <Trace label="The mid price" points={points} field="mid" />
        </Panel>
        <Panel
          title="Forecast"
          note={forecast ? `${duration(forecast.horizon_s)} ahead, in ${forecast.unit}` : undefined}
        >
          {forecast ? (
            <Trace label="The forecast" points={points} field="forecast" />
          ) : (
            <Empty text="There is no saved model. Fit one with `touchstone forecast`, and start again." />
          )}
        </Panel>
        {forecast && (
          <Panel
            title="Running IC"
            tools={
              <Legend
                entries={[
                  ["train", "live"],
                  ["validation", "research"],
                ]}
              />
            }
          >
            <Trace
              label="The running IC"
              points={points}
              field="ic"
              reference={forecast.promised_ic ?? undefined}
            />
          </Panel>
        )}
        <Panel title="Feed health">
          {(health.length > 0 ? health : ["Nothing odd so far."]).map((text) => (
            <Empty text={text} />
          ))}
        </Panel>
      </div>
    </section>
  );
}

export function LivePage(): VNode {
  const [beat, setBeat] = useState(0);
  useEffect(() => {
    const timer = setInterval(() => setBeat((count) => count + 1), REFRESH_MS);
    return () => clearInterval(timer);
  }, []);
  return (
    <Await loaded={useFetched<LiveView[]>("live", beat)}>
      {(views) =>
        views.length === 0 ? (
          <Empty text="Nothing has run live here. Start with `touchstone live EXPERIMENT --from SOURCE`." />
        ) : (
          <>
            {views.map((view) => (
              <Session key={view.experiment} view={view} />
            ))}
          </>
        )
      }
    </Await>
  );
}
