import { openBytes } from "../../../engine/data/bytes/open-bytes.js";
import { openParquetTable } from "../../../engine/data/formats/parquet.js";
import { Int64 } from "../../../engine/data/records/int64.js";
import { Symbols } from "../../../engine/data/records/symbols.js";
import { detached } from "../../../engine/data/table/batch.js";
import { openCsv, openingLines } from "../../../engine/data/table/csv.js";
import { isMissing, NumberStyle } from "../../../engine/data/table/numbers.js";
import { CellError, columnKey, findColumn, type Table } from "../../../engine/data/table/table.js";
import { TimeReader } from "../../../engine/data/table/times.js";
import { InputError } from "../../../engine/errors.js";
import { TIME_COLUMN } from "../../../engine/rows/output/row-schema.js";
import { withLocalFile } from "../../../engine/storage/files.js";
import { counted } from "../../../engine/text/numbers.js";
import { type Predictions, PredictionsBuilder } from "./predictions.js";

const HEAD_BYTES = 1 << 16;
const MAX_ROWS = 50_000_000;
/** The first is the documented name. */
const USUAL_NAMES = ["prediction", "predictions", "pred", "forecast", "signal", "score"];
/** What `dataset` and pandas write, none of which is a prediction. A target is the future itself. */
const NOT_A_PREDICTION = /^(tsrecv|symbol|split|mid|ret\d+s|index|indexlevel\d+|unnamed\d+|)$/;

export interface PredictionsFile {
  readonly column: string;
  /** Under "" where the file has no `symbol`. */
  readonly bySymbol: ReadonlyMap<string, Predictions>;
  readonly warnings: readonly string[];
}

/** Reads `ts_recv`, a column of predictions and perhaps `symbol`, from Parquet or CSV in any order of rows. */
export function readPredictions(name: string, column?: string): Promise<PredictionsFile> {
  return withLocalFile(name, async (path) => {
    const input = await openBytes(path, name);
    try {
      const head = await input.peek(HEAD_BYTES);
      const reading = {
        path,
        name,
        input,
        head,
        options: {},
        symbols: new Symbols(),
        anomalies: {},
        otherRecords: 0,
      };
      if (head.toString("latin1", 0, 4) === "PAR1")
        return await readTable(await openParquetTable(reading), name, column);
      const header = openingLines(reading).find(({ cells }) =>
        cells.map(columnKey).includes(columnKey(TIME_COLUMN)),
      );
      if (!header) throw noTimes(name);
      return await readTable(openCsv(reading, header), name, column);
    } finally {
      await input.close();
    }
  });
}

function noTimes(name: string): InputError {
  return new InputError(
    `${name} is not a table with the columns ${TIME_COLUMN} and ${USUAL_NAMES[0]}. ` +
      `Keep ${TIME_COLUMN} as \`touchstone dataset\` gave it, beside your predictions.`,
  );
}

function predictionColumn({ header }: Table, name: string, wanted?: string): number {
  const others = header.filter((column) => !NOT_A_PREDICTION.test(columnKey(column)));
  const names = wanted === undefined ? [...USUAL_NAMES, ...(others.length === 1 ? others : [])] : [wanted];
  const found = names.map((each) => findColumn(header, each, name)).find((index) => index >= 0);
  if (found !== undefined) return found;
  throw new InputError(
    `${name} has no column ${names[0]}, only ${header.slice(0, 20).join(", ")}. ` +
      "Rename the one to trade, or name it in `trading.prediction_column`.",
  );
}

async function readTable(table: Table, name: string, wanted?: string): Promise<PredictionsFile> {
  const { header, unit } = table;
  const [timeAt, symbolAt] = [TIME_COLUMN, "symbol"].map((column) => findColumn(header, column, name));
  if (timeAt < 0) throw noTimes(name);
  const valueAt = predictionColumn(table, name, wanted);
  const style = new NumberStyle(table.decimalMark, table.delimiter);
  const times = new TimeReader({}, style);
  const time = new Int64();
  const builders = new Map<string, PredictionsBuilder>();
  let rows = 0;

  for await (const batch of table.batches) {
    style.study(() => batch.cellsOf([valueAt]));
    for (let row = 0; row < batch.length; row++) {
      let at = valueAt;
      try {
        const value = batch.cell(row, at);
        if (isMissing(value)) continue;
        const number = numberOf(value, style);
        const text = batch.cell(row, (at = timeAt));
        if (!times.read(text, 0, text.length, time))
          throw new CellError("is not a time. Mend or remove the line");
        const symbol = symbolAt < 0 ? "" : batch.cell(row, symbolAt);
        if (!builders.has(symbol)) builders.set(detached(symbol), new PredictionsBuilder());
        builders.get(symbol)?.add(time.toBigInt(), number);
      } catch (error) {
        if (!(error instanceof CellError)) throw error;
        const cell = JSON.stringify(batch.cell(row, at).slice(0, 80));
        throw new InputError(
          `${name}, ${unit} ${batch.numbers[row]}, column ${header[at]}: ${cell} ${error.message}.`,
        );
      }
    }
    if ((rows += batch.length) > MAX_ROWS) {
      throw new InputError(
        `${name} is over the limit of ${counted(MAX_ROWS, "row")}. Give the experiment a slower \`sample\`.`,
      );
    }
  }
  return {
    column: header[valueAt].trim(),
    bySymbol: new Map([...builders].map(([symbol, builder]) => [symbol, builder.finish()])),
    warnings: times.zoneless > 0 ? [`The times in ${name} name no zone, and were read as UTC.`] : [],
  };
}

function numberOf(cell: string, style: NumberStyle): number {
  const isPlain = style.mark === "." && /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i.test(cell);
  const number = Number(isPlain ? cell : style.plain(cell));
  if (Number.isFinite(number)) return number;
  throw new CellError("is not a finite number. Mend or remove the line");
}
