import { join, relative, sep } from "node:path";
import { stringify } from "yaml";
import { InputError } from "../errors.js";
import { VERSION } from "../installation.js";
import { writeFileAtomically } from "../storage/atomic-file.js";
import { makeFolder, readIfPresent } from "../storage/files.js";
import { findFile } from "../storage/list-files.js";
import type { Workspace } from "../workspace.js";
import { isFreeDay, latestFreeDay, parseDays } from "./days.js";
import { downloadGzip, HttpRefusal } from "./download.js";
import { type BookType, BOOK_TYPES, TARDIS_ENDPOINT } from "./tardis-datasets.js";

export interface FetchOptions {
  readonly workspace: Workspace;
  /** Tardis's name for it, such as `binance-futures`. */
  readonly exchange: string;
  readonly symbol: string;
  /** Days, months or ranges. Default: the latest first of a month. */
  readonly dates?: readonly string[];
  /** Default: `incremental_book_L2`. Trades are fetched with it. */
  readonly book?: BookType;
  readonly apiKey?: string;
  readonly endpoint?: string;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: { file: number; files: number; bytes: number; total: number }) => void;
}

export interface FetchResult {
  /** `present` was there already. `empty` has no data for that day, and no file. */
  readonly files: readonly { path: string; bytes: number; status: "downloaded" | "present" | "empty" }[];
  readonly experiment: string;
}

function checked(text: string, what: string, example: string): string {
  if (/^[\p{L}\p{N}$][\p{L}\p{N}_.@$+-]{0,59}$/u.test(text)) return text;
  throw new InputError(`"${text}" is not ${what} of Tardis. Give one such as ${example}.`);
}

function explain({ status, message }: HttpRefusal, url: URL, apiKey: string): InputError {
  const said = /"message"\s*:\s*"((?:[^"\\]|\\.)*)"/.exec(message)?.[1] ?? message.slice(0, 200).trim();
  const fix = [401, 403].includes(status)
    ? "Check that TARDIS_API_KEY is set, and covers this exchange and day"
    : "Check the exchange, the symbol and the date";
  const cause = [`HTTP ${status}`, apiKey === "" ? said : said.replaceAll(apiKey, "[key]")].filter(Boolean);
  return new InputError(`${url.href} was refused (${cause.join(": ")}). ${fix}.`);
}

/** Downloads a book and its trades into the workspace's `data/`, and writes an experiment unless there is one. */
export async function fetchTardis(options: FetchOptions): Promise<FetchResult> {
  const { workspace, book = BOOK_TYPES[0], endpoint = TARDIS_ENDPOINT, apiKey = "", signal } = options;
  const exchange = checked(options.exchange.toLowerCase(), "an exchange", "binance-futures");
  const symbol = checked(options.symbol.toUpperCase().replace(/[/:]/g, "-"), "a symbol", "BTCUSDT");
  const days = parseDays(options.dates?.length ? options.dates : [latestFreeDay()]);
  if (!/^https?:\/\//.test(endpoint) || !URL.canParse(endpoint))
    throw new InputError(`The endpoint "${endpoint}" is not an http or https URL.`);

  const folder = join(workspace.root, "data");
  const pathOf = (type: string, day: string): string =>
    join(folder, `${exchange}_${type}_${day}_${symbol}.csv.gz`);
  const types = [book, "trades"];
  const wanted = days.flatMap((day) => types.map((type) => ({ day, type, path: pathOf(type, day) })));
  const present = await Promise.all(wanted.map(({ path }) => findFile(path)));
  const paid = wanted.find(({ day }, index) => !isFreeDay(day) && !present[index]);
  if (paid && apiKey === "") {
    throw new InputError(
      `${paid.day} needs a key. Set TARDIS_API_KEY, or choose the first day of a month, which is free.`,
    );
  }

  await makeFolder(folder);
  const headers = {
    "user-agent": `touchstone/${VERSION}`,
    ...(apiKey !== "" && { authorization: `Bearer ${apiKey}` }),
  };
  const files: FetchResult["files"][number][] = [];
  for (const [file, { day, type, path }] of wanted.entries()) {
    const place = [exchange, type, ...day.split("-"), `${symbol}.csv.gz`].join("/");
    const url = new URL(`${endpoint.replace(/\/+$/, "")}/${place}`);
    const onProgress = (bytes: number, total: number): void =>
      options.onProgress?.({ file, files: wanted.length, bytes, total });
    if (!present[file]) {
      await downloadGzip(url, path, { headers, signal, onProgress }).catch((error: unknown) => {
        throw error instanceof HttpRefusal ? explain(error, url, apiKey) : error;
      });
    }
    const bytes = (await findFile(path))?.bytes ?? 0;
    files.push({ path, bytes, status: present[file] ? "present" : bytes > 0 ? "downloaded" : "empty" });
  }

  const filled = types.filter((type) => wanted.some((one, at) => one.type === type && files[at].bytes > 0));
  if (!filled.includes(book))
    throw new InputError(`Tardis has no ${book} data for ${symbol} on ${days.join(", ")}. Try another day.`);
  const id = [exchange, symbol, ...(book === BOOK_TYPES[0] ? [] : [book])].join("_").toLowerCase();
  const experiment = join(workspace.experiments, `${id}.yaml`);
  const data_paths = filled.map((type) =>
    relative(workspace.experiments, pathOf(type, "????-??-??")).split(sep).join("/"),
  );
  // One that is there may have been edited, and its patterns take in the new days.
  if (!(await readIfPresent(experiment)))
    await writeFileAtomically(experiment, stringify({ id, data_paths, target_s: [10], sample: "1s" }));
  return { files, experiment };
}
