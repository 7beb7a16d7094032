import { PRICED_SHARE } from "../../analysis/evidence/power.js";
import { EventTable } from "../../analysis/scan/event-table.js";
import { ATTRIBUTES } from "../../analysis/scan/grammar/attributes.js";
import { describeRecipe, idOf } from "../../analysis/scan/grammar/describe.js";
import type { Recipe } from "../../analysis/scan/grammar/recipe.js";
import { STREAMS } from "../../analysis/scan/grammar/streams.js";
import { writeModule } from "../../analysis/scan/grammar/write-module.js";
import { type MarkoutCell, type MarkoutQuery, tabulateMarkouts } from "../../analysis/scan/markouts.js";
import { scanTable } from "../../analysis/scan/scan.js";
import type { Vocabulary } from "../../analysis/scan/vocabulary.js";
import type { FeatureColumn } from "../../engine/replay/runtime/feature-module.js";
import { outlookOf } from "./outlook.js";
import { scanRelated } from "./scan-related.js";
import type { Study } from "./study.js";

/** What the scan has already tried, for whoever would go beyond it. */
export const GRAMMAR =
  "The scan covers decayed sums of one kind of event under up to three thresholds on its attributes; imbalances of " +
  "size, count, order size, age, gaps and the thinnest or thickest level over any of the best ten levels; baseline features smoothed or differenced; " +
  "and each of those by regime of activity, volatility, spread or depth. It does not follow an order or a price level " +
  "through several events, relate two kinds of event beyond the time between them, or apply nonlinear functions.";

/** Below this share of train, the user is told that the scan read only a part. */
const NEARLY_ALL = 0.5;

export interface ScanOptions {
  /** Regressed out besides the baseline. */
  readonly given?: readonly FeatureColumn[];
  /** After this long, the scan ends with what it has. */
  readonly maxSeconds?: number;
}

export interface Find {
  /** The one that its module declares. */
  readonly id: string;
  readonly description: string;
  /** On train, given the baseline and the other finds. */
  readonly ic: number;
  readonly t: number;
  /** `t²/2` less the cost of searching for it, in nats. Absent for a find in a related book. */
  readonly evidence?: number;
  /** A whole feature module. */
  readonly source: string;
  /** Absent for a find in a related book. */
  readonly recipe?: Recipe;
}

export interface Scan {
  readonly recipesScored: number;
  /** Those in related books, and then the main book's. Each lot has its strongest first. */
  readonly finds: readonly Find[];
  readonly warnings: readonly string[];
}

/** A kind of event that the data has, with the attributes that vary in it. */
export interface StreamSummary {
  readonly stream: string;
  readonly meaning: string;
  readonly events: number;
  readonly attributes: readonly { readonly name: string; readonly meaning: string }[];
}

async function openTable(
  study: Study,
  given: readonly FeatureColumn[],
): Promise<{ table: EventTable; vocabulary: Vocabulary; featureIds: string[] }> {
  const { ledger, splits, judge, registry, detail } = study;
  // The training data is about to be seen, so it must never become test data.
  ledger.data.recordSplits(splits);
  const { held } = await study.baseline();
  const named = held.filter(
    ({ name, feature }) => registry.get(name) && registry.bind(name).key === feature.key,
  );
  const table = await EventTable.open(judge, [...held, ...given], named);
  return { table, vocabulary: await table.vocabulary(detail), featureIds: named.map(({ name }) => name) };
}

/** The markout scan on train. It spends no α. */
export async function scanStudy(
  study: Study,
  { given = [], maxSeconds = Infinity }: ScanOptions = {},
): Promise<Scan> {
  const deadline = performance.now() + 1000 * maxSeconds;
  const related = await scanRelated(study, [...(await study.baseline()).held, ...given]);
  const { table, vocabulary, featureIds } = await openTable(study, [...given, ...related.columns]);
  const minT = PRICED_SHARE * study.experiment.evidence.min_train_t;
  const isUntested = outlookOf(study).tests === 0;
  const { recipesScored, finds } = await scanTable(table, vocabulary, {
    featureIds,
    minT,
    isUntested,
    deadline,
  });
  const part = `The scan read ${Math.round(100 * vocabulary.share)}% of train, from the start of each file. Trials are scored on all of it.`;
  return {
    recipesScored: recipesScored + related.recipesScored,
    finds: [
      ...related.finds,
      ...finds.map(({ recipe, ic, t, evidence }) => ({
        id: idOf(recipe),
        evidence,
        description: describeRecipe(recipe),
        ic,
        t,
        source: writeModule(recipe),
        recipe,
      })),
    ],
    warnings: vocabulary.share < NEARLY_ALL ? [part] : [],
  };
}

export async function markoutsOf(
  study: Study,
  query: MarkoutQuery & Pick<ScanOptions, "given">,
): Promise<MarkoutCell[]> {
  const { table, vocabulary } = await openTable(study, query.given ?? []);
  return tabulateMarkouts(table, vocabulary, query);
}

export async function scanVocabulary(study: Study): Promise<StreamSummary[]> {
  const { vocabulary } = await openTable(study, []);
  return vocabulary.streams.map((stream) => ({
    stream,
    meaning: STREAMS[stream].words,
    events: vocabulary.events(stream),
    attributes: vocabulary
      .cuts(stream)
      .map(({ attribute }) => ({ name: attribute, meaning: ATTRIBUTES[attribute].meaning })),
  }));
}
