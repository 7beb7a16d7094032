import { createHash } from "node:crypto";
import { InputError } from "../../../engine/errors.js";
import { nameOf } from "../../../engine/storage/list-files.js";
import { counted } from "../../../engine/text/numbers.js";
import { addToDistributions, noDistributions } from "../../statistics/distributions.js";
import { beforeTest } from "../../models/folds.js";
import type { Part } from "../../splits/part.js";
import type { SplitData } from "../../splits/split-data.js";
import { describePeriod, type SplitName } from "../../splits/splits.js";
import type { TrainedSignals } from "./fit-signals.js";
import { NO_PREDICTIONS, type Predictions, predictionsIn } from "./predictions.js";
import { readPredictions } from "./predictions-file.js";

/** With fewer predictions than this on train, their tails are unknown. */
const MIN_TRAIN_PREDICTIONS = 100;

/** A file of predictions as a signal. A higher value is a reason to buy; nothing is fitted but the thresholds. */
export async function outsideSignal(data: SplitData, path: string, column?: string): Promise<TrainedSignals> {
  const { bySymbol, ...file } = await readPredictions(path, column);
  const { symbols, validation, test } = data.splits;
  const of = ({ symbol = "", period }: Part): Predictions =>
    predictionsIn(bySymbol.get(symbol) ?? bySymbol.get("") ?? NO_PREDICTIONS, period);
  const valuesIn = (split: SplitName): Float64Array[] => {
    const parts = new Map(
      data.requests(split, []).map((part) => [bySymbol.has("") ? "" : part.symbol, part]),
    );
    return [...parts.values()].map((part) => of(part).values);
  };
  const count = (split: SplitName): number => valuesIn(split).reduce((sum, { length }) => sum + length, 0);

  if (count("validation") === 0) {
    const named = [...bySymbol.keys()].filter(Boolean);
    throw new InputError(
      `${path} has no prediction for ${symbols.join(", ")} in the validation split, ${describePeriod(validation)}. ` +
        (named.length > 0 ? `Its symbols are ${named.slice(0, 10).join(", ")}. ` : "") +
        "Predict the rows that `touchstone dataset` marks as validation, and keep their ts_recv and symbol.",
    );
  }
  const hasTrain = count("train") >= MIN_TRAIN_PREDICTIONS;
  const [distribution] = valuesIn(hasTrain ? "train" : "validation").reduce(
    (earlier, values) => addToDistributions(earlier, [values]),
    noDistributions(1),
  );
  if (distribution.values.length < 2) {
    throw new InputError(
      `${path}: column ${file.column} never varies, so it has no thresholds. Check the model.`,
    );
  }

  const warnings = [
    ...file.warnings,
    `Touchstone cannot tell what the predictions in ${nameOf(path)} have seen. If they were fitted or chosen on ` +
      "validation data, or are stamped earlier than their inputs, the P&L flatters them.",
  ];
  if (!hasTrain) {
    warnings.push(
      `${nameOf(path)} has ${counted(count("train"), "prediction")} on train, so the thresholds are quantiles of its ` +
        "validation predictions, which no trader would have known. Add predictions for train's rows.",
    );
  }
  const books = new Set(
    data.requests(beforeTest(data.splits), []).map(({ symbol = "" }) => (bySymbol.has(symbol) ? symbol : "")),
  );
  const strays = [...bySymbol.keys()]
    .filter((symbol) => !books.has(symbol))
    .map((symbol) => JSON.stringify(symbol));
  if (strays.length > 0) {
    warnings.push(
      `${nameOf(path)} has predictions for other symbols, which are not traded: ${strays.slice(0, 10).join(", ")}.`,
    );
  }
  const sealed = [...bySymbol.values()].reduce(
    (sum, each) => sum + predictionsIn(each, test).values.length,
    0,
  );
  if (sealed > 0)
    warnings.push(
      `${nameOf(path)} has ${counted(sealed, "prediction")} in the test split, which is not traded.`,
    );

  const hash = createHash("sha256");
  for (const [symbol, { times, values }] of bySymbol) hash.update(symbol).update(times).update(values);
  const maxAgeS = data.experiment.target_s[0];
  return {
    columns: [],
    rule: "any",
    signals: [{ name: `${nameOf(path)}, ${file.column}`, features: [], direction: 1, distribution }],
    scoringOf(part) {
      const active = data.active(part.period, part.request);
      const period = { from: active[0].from, to: active[active.length - 1].to };
      return { outside: { predictions: of({ ...part, period }), maxAgeS } };
    },
    outside: { hash: hash.digest("hex"), hasTrain, warnings },
  };
}
