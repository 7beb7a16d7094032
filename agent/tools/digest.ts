import { describeOutcome, trialName } from "../prompt/history-sections.js";
import { withDecimals, oneLine, section } from "../prompt/markdown.js";
import type { Digest } from "../prompt/prompt.js";
import { withoutData } from "../prompt/without-data.js";
import { outlookOf } from "../study/outlook.js";
import type { Study } from "../study/study.js";
import type { Explorer } from "./explorer.js";
import { MAX_NOTE_CHARS } from "./note.js";
import { scanLines } from "./scan.js";

const RECENT_EVALUATIONS = 300;
const RESCORED_EVALUATIONS = 8;

/** What a candidate is up against. */
export function hurdles(study: Study): string {
  const { alpha, tests, train_t, confirmable_ic } = outlookOf(study);
  const power =
    confirmable_ic === null
      ? "No test can pass: the validation data is too short, or its error budget is spent."
      : `A true partial IC of ${withDecimals(confirmable_ic, 3)} passes four times in five.`;
  return `A finalist needs |t| ≥ ${withDecimals(train_t, 1)} on train. Validation tests so far: ${tests}; the next is at α = ${alpha.toPrecision(2)}. ${power}`;
}

/** The fixed place for what came of the last episode. */
function lastHandedIn(study: Study): string[] {
  const last = study.trials().at(-1);
  const ids = last && study.ledger.episodes.ofTrial(last.id)?.trials;
  return (ids ?? []).flatMap((id) => {
    const trial = study.ledger.trials.get(id);
    return trial
      ? [
          `- Last handed in: ${trialName(trial)}. ${describeOutcome({ ...withoutData(trial), train: undefined })}`,
        ]
      : [];
  });
}

async function standing(study: Study): Promise<string[]> {
  const { held } = await study.baseline();
  const passed = new Set(study.ledger.trials.passed().map(({ feature }) => feature?.id));
  const found = held.map(({ feature }) => feature.module).filter(({ id }) => passed.has(id));
  const names = held.map(({ name }) => name);
  const isAll = study.registry.list().every(({ module }) => names.includes(module.id));
  return [
    `- ${hurdles(study)}`,
    ...lastHandedIn(study),
    ...found.map(
      ({ id, hypothesis }) => `- Passed, and now in the baseline: ${id}. ${oneLine(hypothesis, 200)}`,
    ),
    `- The baseline: ${isAll ? "every registered feature" : oneLine(names.join(", "), 1000) || "empty"}.`,
  ];
}

/** The best that were evaluated and never handed in. */
async function leads(explorer: Explorer, shown: readonly string[]): Promise<string[]> {
  const { ledger, key } = explorer.study;
  const seen = new Set([...shown, ...explorer.study.trials().map(({ feature }) => feature?.id)]);
  const best = ledger.evaluations
    .recent(key, RECENT_EVALUATIONS)
    .filter(({ featureId }, i, all) => all.findIndex((other) => other.featureId === featureId) === i)
    .sort((a, b) => b.score - a.score)
    .filter(({ featureId }) => {
      const id = featureId.replace(/\(.*/s, "");
      return !seen.has(id) && seen.add(id);
    })
    .slice(0, RESCORED_EVALUATIONS);
  const scores = await explorer.rescore(best.map(({ source }) => source));
  return best.map(({ featureId, hypothesis }, i) => {
    return `- ${oneLine(featureId, 200)}: t ${withDecimals(scores[i]?.partial_correlation?.t, 1)}. ${oneLine(hypothesis, 140)}`;
  });
}

export interface DigestOptions {
  /** A sentence on what the run has left. */
  readonly budget?: string;
  readonly withScan?: boolean;
}

/** What an episode starts from. */
export async function digestOf(
  explorer: Explorer,
  { budget, withScan = true }: DigestOptions = {},
): Promise<Digest> {
  const { study } = explorer;
  const scan = withScan ? await explorer.scan() : undefined;
  const notes = study.ledger.notes.ofStudy(study.key).reverse();
  // Each part may take this share of the room that the earlier ones left.
  const parts: [share: number, heading: string, items: string[]][] = [
    [0.45, "Where the research stands", [...(budget ? [`- ${budget}`] : []), ...(await standing(study))]],
    [0.55, "The scan, of what the baseline leaves", scan ? scanLines(scan, true) : []],
    [0.8, "Notes, newest first", notes.map(({ text }) => `- ${oneLine(text, MAX_NOTE_CHARS)}`)],
    [
      1,
      "Evaluated and not submitted, against today's baseline",
      await leads(explorer, scan?.finds.map(({ id }) => id) ?? []),
    ],
  ];
  return (maxChars) =>
    parts.reduce(
      (text, [share, heading, items]) =>
        text + section(heading, items, Math.floor(share * (maxChars - text.length))),
      "",
    );
}
