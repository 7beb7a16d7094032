import type { VNode } from "preact";
import type { Dataset } from "../../data/datasets.js";
import { Select } from "./frame.js";
import { useLive } from "../state/server.js";
import { useSettings } from "../state/settings.js";

export interface DatasetChoice {
  /** Undefined while the list loads, and null if it is empty. */
  readonly id?: string | null;
  readonly picker?: VNode;
}

/** The data on which registered features are drawn. */
export function useDataset(): DatasetChoice {
  const { value: datasets } = useLive<Pick<Dataset, "id" | "label">[]>("datasets");
  const [chosen, choose] = useSettings("dataset", { id: "" });
  if (!datasets) return {};
  if (datasets.length === 0) return { id: null };
  const { id } = datasets.find((dataset) => dataset.id === chosen.id) ?? datasets[0];
  const options = datasets.map((dataset) => [dataset.id, `Data: ${dataset.label}`] as const);
  return {
    id,
    picker: <Select label="Data" value={id} options={options} onChange={(next) => choose({ id: next })} />,
  };
}
