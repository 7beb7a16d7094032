import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { FeatureFigures } from "../../../analysis/statistics/figures.js";
import type { FeatureRow, RegistryView } from "../../views/registry.js";
import { Alert, Await, Badge, Toggle } from "../parts/frame.js";
import { type Column, DataTable } from "../parts/table.js";
import { figureColumn, oneDecimal, validationColumns } from "../parts/trial-columns.js";
import { useDataset } from "../parts/dataset-picker.js";
import { hrefOf } from "../state/route.js";
import { pathOf, useFetched, useLive } from "../state/server.js";
import { percent, signed } from "../text/format.js";

type Row = FeatureRow & { readonly figures?: FeatureFigures };

const linkOf = ({ id }: Row): string => hrefOf("features", id);
const figure = figureColumn<Row>;
const ORDER: readonly Row["status"][] = ["promoted", "workspace", "built-in", "retired"];

/** Within a status, those that have figures come first. */
const byInterest = (a: Row, b: Row): number =>
  ORDER.indexOf(a.status) - ORDER.indexOf(b.status) || Number(!a.figures) - Number(!b.figures);

const COLUMNS: readonly Column<Row>[] = [
  {
    title: "Feature",
    kind: "name",
    value: ({ id }) => id,
    show: (row) => <a href={linkOf(row)}>{row.id}</a>,
  },
  { title: "Status", value: ({ status }) => status, show: ({ status }) => <Badge status={status} /> },
  figure("Train corr.", "IC on train", ({ figures }) => figures?.horizons[0].pearson?.value, signed),
  figure("t", "That IC in standard errors", ({ figures }) => figures?.horizons[0].pearson?.t, oneDecimal),
  figure("Rank IC", "Rank IC on train", ({ figures }) => figures?.horizons[0].rank?.value, signed),
  figure(
    "Coverage",
    "The share of rows with a value",
    ({ figures }) => figures?.coverage,
    (share) => percent(share, 0),
  ),
  ...validationColumns(({ trial }: Row) => trial),
  { title: "Hypothesis", kind: "prose", value: ({ hypothesis }) => hypothesis },
];

export function RegistryPage(): VNode {
  const registry = useLive<RegistryView>("features");
  const dataset = useDataset();
  const [all, setAll] = useState(false);
  const members = registry.value?.features.map(({ id, status }) => `${id} ${status}`).join();
  const path = dataset.id && members ? pathOf("figures", { dataset: dataset.id, all }) : undefined;
  const measured = useFetched<FeatureFigures[]>(path, members);
  const isUnmeasured = ({ id, status }: Row): boolean =>
    status !== "retired" && measured.value?.every(({ name }) => name !== id) === true;
  const tools = (
    <>
      {path && !measured.value && !measured.error && (
        <span class="note" aria-busy="true">
          Measuring on train…
        </span>
      )}
      {dataset.id && (all || registry.value?.features.some(isUnmeasured)) && (
        <Toggle on={all} onClick={() => setAll(!all)}>
          Measure all
        </Toggle>
      )}
      {dataset.picker}
    </>
  );
  return (
    <Await loaded={registry}>
      {({ features, problems }) => (
        <>
          {problems.map(({ file, reasons }) => (
            <Alert key={file} text={[`features/${file} is left out.`, ...reasons].join("\n")} />
          ))}
          {measured.error && <Alert text={measured.error} />}
          <DataTable
            title="Registry"
            rows={features
              .map((row) => ({ ...row, figures: measured.value?.find(({ name }) => name === row.id) }))
              .sort(byInterest)}
            columns={COLUMNS}
            hrefOf={linkOf}
            statusOf={({ status }) => status}
            tools={tools}
            empty="The registry is empty."
          />
        </>
      )}
    </Await>
  );
}
