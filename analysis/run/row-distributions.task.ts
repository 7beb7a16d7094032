import { batchOf } from "../../engine/rows/output/read-rows.js";
import { addToDistributions, type Distributions, noDistributions } from "../statistics/distributions.js";
import { RowChunker } from "../statistics/row-chunks.js";
import type { MeasureJob } from "./measure-rows.task.js";
import { readSource } from "./row-source.js";

/** The distribution of each feature in a file of rows, then of the first target. */
export default async function rowDistributions({
  source,
  columns,
  period,
}: MeasureJob): Promise<Distributions> {
  let all = noDistributions(columns.features.length + 1);
  const chunker = new RowChunker(({ features, targets }) => {
    all = addToDistributions(all, [...features, targets[0]]);
  }, period);
  await readSource(source, (frame) => (chunker.add(batchOf(frame, columns)), true));
  chunker.flush();
  return all;
}
