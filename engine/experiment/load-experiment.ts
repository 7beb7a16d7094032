import { createReadStream } from "node:fs";
import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import { hasErrorCode, InputError, messageOf } from "../errors.js";
import { resolveLocation } from "../storage/list-files.js";
import { decodeText } from "../text/decode-text.js";
import { type Experiment, type ExperimentOverrides, experimentSchema } from "./experiment.js";
import { check } from "./problems.js";
import { isPredictionsFile } from "./trading-schema.js";
import { parseYaml } from "./yaml-source.js";

const MAX_BYTES = 1 << 20;
const MAX_PROBLEMS_SHOWN = 10;

/** Reads and checks an experiment file. Whatever is wrong with it is an `InputError` that gives the line. */
export async function loadExperiment(path: string, overrides: ExperimentOverrides = {}): Promise<Experiment> {
  return parseExperiment(await readExperimentText(path), path, overrides);
}

/** The same for text in hand. `path` names it in messages, and `data_paths` are relative to it. */
export function parseExperiment(text: string, path: string, overrides: ExperimentOverrides = {}): Experiment {
  const source = parseYaml(text, path);
  if (!isMapping(source.value)) {
    const cause = source.value === undefined ? "is empty" : "does not hold `key: value` lines";
    throw new InputError(`${path} ${cause}. ${WHAT_IS_NEEDED}`);
  }

  const result = check(experimentSchema, merged(source.value, overrides));
  if ("problems" in result) {
    const lines = result.problems
      .map((problem) => ({ ...problem, line: source.lineOf(problem.path) }))
      .sort((a, b) => (a.line ?? MAX_BYTES) - (b.line ?? MAX_BYTES))
      .slice(0, MAX_PROBLEMS_SHOWN)
      .map(({ path: key, line, text }) => {
        if (isSet(overrides, key)) return `${path}, in the overrides: ${text}`;
        return `${path}${line === undefined ? "" : `, line ${line}`}: ${text}`;
      });
    throw new InputError(lines.join("\n"));
  }
  const folder = dirname(resolveLocation(path));
  const { forecast, trading, related, features = [] } = result.data;
  const placeOf = (...key: (string | number)[]): string => {
    const line = source.lineOf(key);
    return line === undefined ? path : `${path}, line ${line}`;
  };
  if (result.data.instruments && result.data.instrument !== undefined) {
    throw new InputError(
      `${placeOf("instruments")}: \`instruments\` pools several books, and \`instrument\` chooses one. Keep one of the two.`,
    );
  }
  features.forEach(({ id, on }, index) => {
    if (on === undefined || Object.hasOwn(related ?? {}, on)) return;
    throw new InputError(
      `${placeOf("features", index, "on")}: ${id} is computed on "${on}", which is not under \`related:\`. ` +
        `That names ${Object.keys(related ?? {}).join(", ") || "no book"}.`,
    );
  });
  const located = (paths: readonly string[]): string[] =>
    paths.map((entry) => resolveLocation(entry, folder));
  const books = Object.entries(related ?? {}).map(
    ([name, book]) =>
      [name, { ...book, ...(book.data_paths && { data_paths: located(book.data_paths) }) }] as const,
  );
  const signalAt = (name: string): string => (isPredictionsFile(name) ? resolveLocation(name, folder) : name);
  return {
    ...result.data,
    ...(typeof forecast === "string" && { forecast: resolveLocation(forecast, folder) }),
    ...(trading && { trading: { ...trading, signal: trading.signal.map(signalAt) } }),
    ...(related && { related: Object.fromEntries(books) }),
    data_paths: located(result.data.data_paths),
  };
}

const WHAT_IS_NEEDED =
  "An experiment is a YAML file with `id`, `data_paths` and `target_s`; `touchstone init` writes one to start from.";

async function readExperimentText(path: string): Promise<string> {
  let bytes: Buffer;
  try {
    bytes = await buffer(createReadStream(resolveLocation(path), { end: MAX_BYTES }));
  } catch (error) {
    if (hasErrorCode(error, "ENOENT", "ENOTDIR"))
      throw new InputError(`${path} does not exist. ${WHAT_IS_NEEDED}`);
    if (hasErrorCode(error, "EISDIR")) throw new InputError(`${path} is a folder. ${WHAT_IS_NEEDED}`);
    throw new InputError(`${path} cannot be read (${messageOf(error)}). Check its permissions.`);
  }
  if (bytes.length > MAX_BYTES) throw new InputError(`${path} is over the limit of 1 MiB. ${WHAT_IS_NEEDED}`);
  const text = decodeText(bytes);
  if (/\0[^\0]/.test(text)) throw new InputError(`${path} is not text. ${WHAT_IS_NEEDED}`);
  return text;
}

function isMapping(value: unknown): value is Record<PropertyKey, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function merged(base: unknown, override: unknown): unknown {
  if (!isMapping(base) || !isMapping(override)) return override ?? base;
  const changes = Object.entries(override).map(([key, value]) => [key, merged(base[key], value)]);
  return { ...base, ...Object.fromEntries(changes) };
}

function isSet(overrides: unknown, [step, ...rest]: readonly PropertyKey[]): boolean {
  if (!isMapping(overrides)) return overrides !== undefined;
  return step === undefined || isSet(overrides[step], rest);
}
