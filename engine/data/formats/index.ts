import type { Format } from "../records/record-source.js";
import { binance } from "./crypto/binance.js";
import { binanceCsv } from "./crypto/binance-csv.js";
import { bybit } from "./crypto/bybit.js";
import { tardis } from "./crypto/tardis.js";
import { tradesCsv } from "./crypto/trades-csv.js";
import { databentoCsv } from "./databento/csv.js";
import { databentoJson } from "./databento/json-lines.js";
import { dbn } from "./dbn/index.js";
import { itch } from "./itch.js";
import { lobster } from "./lobster/index.js";
import { mappedCsv } from "./mapped/csv.js";
import { parquet } from "./parquet.js";
import { recording } from "./recording/recording.js";

/** Every format, in the order in which each is offered a file. */
export const FORMATS: readonly Format[] = [
  recording,
  dbn,
  parquet,
  itch,
  databentoJson,
  binance,
  bybit,
  tradesCsv,
  mappedCsv,
  tardis,
  binanceCsv,
  databentoCsv,
  lobster,
];
