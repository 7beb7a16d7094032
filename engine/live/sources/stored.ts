import { openRecords } from "../../data/open-records.js";
import { withDataFile } from "../../data/with-data-file.js";
import { listDataFiles } from "../../experiment/list-data-files.js";
import { resolveLocation } from "../../storage/list-files.js";
import type { LiveSource } from "./live-source.js";

/** A file on this machine, or those of a folder or glob in order of name, played as one stream. */
export function storedSource(patterns: string | readonly string[], speed: number): LiveSource {
  return {
    name: [patterns].flat().join(", "),
    reconnects: false,
    speed,
    async *open(read) {
      const carried = new Map<string, unknown>();
      const { columns, timezone } = read;
      for (const file of await listDataFiles({
        data_paths: [patterns].flat().map((one) => resolveLocation(one)),
        columns,
        timezone,
      }))
        yield await withDataFile(file, { ...read, carried }, openRecords);
    },
  };
}
