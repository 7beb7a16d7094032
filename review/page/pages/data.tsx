import type { VNode } from "preact";
import type { MarkoutsView } from "../../model/markout-results.js";
import type { HealthView } from "../../views/health.js";
import { useDataset } from "../parts/dataset-picker.js";
import { Await, Empty, Legend, Panel, Select, Warnings } from "../parts/frame.js";
import { HealthTable } from "../parts/health.js";
import { MarkoutPlot } from "../plots/markout-plot.js";
import { go } from "../state/route.js";
import { pathOf, useLive } from "../state/server.js";
import { duration, percent, whole } from "../text/format.js";

const LEGEND = [
  ["absent", "markout"],
  ["train", "beyond the held features, with its 95% interval"],
] as const;

export function DataPage({ stream }: { stream?: string }): VNode {
  const { id, picker } = useDataset();
  const health = useLive<HealthView>(id ? pathOf("health", { dataset: id }) : undefined);
  const markouts = useLive<MarkoutsView>(
    id && health.value ? pathOf("markouts", { dataset: id, stream }) : undefined,
  );
  if (id === null)
    return <Empty text="There is no data. Put an experiment under `experiments/`, or run research." />;
  return (
    <>
      <header class="title">
        <h1>Data</h1>
        <div class="actions">{picker}</div>
      </header>
      <Await loaded={health} doing="Reading the data">
        {(value) => (
          <>
            <Warnings texts={value.warnings} />
            <div class="health">
              <HealthTable health={value} />
            </div>
            <Await loaded={markouts} doing="Tabulating the markouts">
              {(view) => <Markouts view={view} />}
            </Await>
          </>
        )}
      </Await>
    </>
  );
}

function Markouts({
  view: { horizonS, unit, streams, stream, share, attributes },
}: {
  view: MarkoutsView;
}): VNode {
  if (stream === undefined) return <Empty text="Train has too few events for markouts." />;
  const options = streams.map(
    ({ name, meaning, events }) => [name, `${meaning} (${whole(events)})`] as const,
  );
  return (
    <>
      <header class="title">
        <h1>Markouts</h1>
        <Select label="Events" value={stream} options={options} onChange={(next) => go("data", next)} />
        <span class="note">
          the {duration(horizonS)} return after an event, towards its side, in{" "}
          {unit === "bps" ? "bps" : "price units"}, on {share < 0.9 && `${percent(share, 0)} of `}train. One
          interval in twenty leaves out zero by luck.
        </span>
        <div class="actions">
          <Legend entries={LEGEND} />
        </div>
      </header>
      {attributes.length === 0 && <Empty text="These events are too few, or too alike, to be cut." />}
      <div class="tiles markouts">
        {attributes.map(({ name, meaning, cells }) => (
          <Panel key={name} title={name} note={meaning === name ? undefined : meaning}>
            <MarkoutPlot name={name} cells={cells} />
          </Panel>
        ))}
      </div>
    </>
  );
}
