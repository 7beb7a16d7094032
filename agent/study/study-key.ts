import { isDeepStrictEqual } from "node:util";
import type { SplitData } from "../../analysis/splits/split-data.js";
import { sharesSymbol } from "../../analysis/splits/splits.js";
import { DEFAULT_SPLITS, splitsSchema } from "../../engine/experiment/evidence-schema.js";
import type { Experiment } from "../../engine/experiment/experiment.js";
import { clockOf, readOptionsOf, windowOf } from "../../engine/experiment/row-request.js";
import { VERSION } from "../../engine/installation.js";
import { filesRead } from "../../engine/rows/with-book-stream.js";
import { sha256 } from "../../engine/storage/local/hash.js";
import type { Ledger } from "../ledger/ledger.js";
import type { Run, Setup } from "../ledger/runs.js";
import { contentIdOf, type HashedFile } from "../manifest/setup.js";

/** What figures depend on, besides the data and its splits: the rows, the targets and the screen. */
function settingsOf(experiment: Experiment, members: unknown): unknown[] {
  const { min_train_t, max_correlation } = experiment.evidence;
  const rows = [
    readOptionsOf(experiment),
    clockOf(experiment, "research"),
    windowOf(experiment),
    ...(experiment.related ? [experiment.related] : []),
    ...(experiment.instruments ? [members] : []),
  ];
  return [
    rows,
    [experiment.target_s, experiment.target_unit],
    [experiment.features, min_train_t, max_correlation],
  ];
}

/** Files that hold only test data are left out: nothing that a proposer gets may depend on them. */
export function studyKeyOf(data: SplitData, files: readonly HashedFile[]): string {
  const { symbols, train, validation } = data.splits;
  const legs = [...data.requests("train", []), ...data.requests("validation", [])].flatMap(({ request }) => [
    request,
    ...Object.values(request.related ?? {}).flatMap((book) => book.legs),
  ]);
  const seen = new Set(legs.flatMap(filesRead).map(({ location }) => location));
  const contents = files.filter((file) => seen.has(file.location)).map(contentIdOf);
  const settings = settingsOf(data.experiment, data.members);
  return sha256(JSON.stringify([symbols, train, validation, contents.sort(), ...settings]));
}

/**
 * The latest run that another release began on these files and settings. Its splits and its key stay in force,
 * since a correction that moves the first row by a second would otherwise end its history and forbid `--resume`.
 */
export function inheritedRun(
  ledger: Ledger,
  experiment: Experiment,
  files: readonly HashedFile[],
): Run | undefined {
  const identityOf = (of: Experiment, data: readonly HashedFile[]): string =>
    JSON.stringify([data.map(contentIdOf).sort(), settingsOf(of, of.instruments)]);
  const isSameStudy = ({ experiment: then, data, related_data = {} }: Setup): boolean =>
    isSameShares(then.splits, experiment.splits) &&
    identityOf(then, [data, ...Object.values(related_data)].flat()) === identityOf(experiment, files);
  const plans = ledger.data.splits();

  return ledger.runs.list().findLast(({ id, splits }) => {
    const first = ledger.runs.setups(id).at(0);
    if (!first || first.versions.touchstone === VERSION || !isSameStudy(first)) return false;
    // A later plan may have seen what this one holds back.
    return isDeepStrictEqual(
      splits,
      plans.findLast((plan) => sharesSymbol(plan, splits)),
    );
  });
}

/** An experiment with no `splits` had other shares in release 0.1.0. */
function isSameShares(then: Experiment["splits"], now: Experiment["splits"]): boolean {
  const wasDefault = isDeepStrictEqual(then, splitsSchema.parse({}));
  return isDeepStrictEqual(then, now) || (wasDefault && isDeepStrictEqual(now, DEFAULT_SPLITS));
}
