import type { Format } from "../records/record-source.js";
import { databentoCsv } from "./databento/csv.js";
import { databentoJson } from "./databento/json-lines.js";
import { dbn } from "./dbn/index.js";
import { itch } from "./itch.js";
import { lobster } from "./lobster/index.js";
import { mappedCsv } from "./mapped/csv.js";
import { parquet } from "./parquet.js";

/** Every format, in the order in which each is offered a file. */
export const FORMATS: readonly Format[] = [
  dbn,
  parquet,
  itch,
  databentoJson,
  mappedCsv,
  databentoCsv,
  lobster,
];
