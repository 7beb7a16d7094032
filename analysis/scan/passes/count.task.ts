import type { TaskContext } from "../../../engine/rows/task-context.js";
import type { PartResult } from "../../splits/part.js";
import { STREAM_NAMES } from "../grammar/streams.js";
import { BINS } from "../table/bins.js";
import { ATTRIBUTE_COUNT } from "../table/segment.js";
import type { TablePart } from "../table/table-part.js";
import { foldStretches } from "./fold-stretches.js";

/** First the rows that the table covers. Then for each stream, its events by attribute and bin. */
export default function count(part: TablePart, context: TaskContext): Promise<PartResult<Float64Array[]>> {
  const rows = new Float64Array(1);
  const counts = STREAM_NAMES.map(() => new Float64Array(ATTRIBUTE_COUNT * BINS));
  return foldStretches(part, context, [rows, ...counts], ({ segment }) => {
    rows[0] += segment.rows;
    segment.streams.forEach(({ bins }, stream) => {
      const into = counts[stream];
      for (let at = 0; at < bins.length; at += ATTRIBUTE_COUNT) {
        for (let i = 0; i < ATTRIBUTE_COUNT; i++) into[i * BINS + bins[at + i]]++;
      }
    });
  });
}
