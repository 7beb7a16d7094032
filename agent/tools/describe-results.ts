import { withDecimals, oneLine, table } from "../prompt/markdown.js";
import { findingLine } from "../prompt/move-section.js";
import { maskNumbers } from "../prompt/without-data.js";
import type { EvaluatedModule } from "../study/evaluate-modules.js";

const MAX_FINDINGS = 3;
const MAX_INSTRUMENTS = 20;

/** A module under the name that its caller knows it by. */
export interface NamedResult extends EvaluatedModule {
  readonly name: string;
  readonly source: string;
}

function rowOf({ name, train }: NamedResult): string[][] {
  if (!train || train.failure) return [];
  const { partial_correlation: partial, figures, nearest, outcome } = train;
  const ic = figures?.horizons[0].pearson?.value;
  const near = nearest ? `${nearest.name} ${withDecimals(nearest.correlation, 2)}` : "-";
  const coverage =
    figures && figures.coverage < 0.95 ? `, a value in ${Math.round(100 * figures.coverage)}% of rows` : "";
  const verdict = outcome === "not_enough_evidence" ? oneLine(train.reason, 120) : outcome;
  return [
    [
      name,
      withDecimals(partial?.t, 1),
      withDecimals(partial?.value, 3),
      withDecimals(ic, 3),
      near,
      verdict + coverage,
    ],
  ];
}

/** Variants of one broken module would all say the same. */
function problemsOf(results: readonly NamedResult[]): string[] {
  const names = new Map<string, string[]>();
  for (const { name, source, verdict, train } of results) {
    const findings = verdict.findings.slice(0, MAX_FINDINGS).map((finding) => findingLine(finding, source));
    const problem = verdict.accepted
      ? train?.failure && oneLine(maskNumbers(train.reason), 400)
      : `Rejected.\n${findings.join("\n")}`;
    if (problem) names.set(problem, [...(names.get(problem) ?? []), name]);
  }
  return [...names].map(([problem, all]) => `${all.join(", ")}: ${problem}`);
}

/** In a pool, where the best of them works. */
function instrumentsOf(results: readonly NamedResult[]): string[] {
  const best = results.toSorted((a, b) => (b.train?.score ?? 0) - (a.train?.score ?? 0)).at(0);
  const all = best?.train?.figures?.instruments ?? [];
  const ics = all
    .slice(0, MAX_INSTRUMENTS)
    .map(({ symbol, pearson }) => `${oneLine(symbol, 30)} ${withDecimals(pearson?.value, 2)}`);
  if (!best || ics.length === 0) return [];
  return [
    `IC of ${best.name} in ${ics.length < all.length ? `the first ${ics.length} instruments` : "each instrument"}: ${ics.join(", ")}.`,
  ];
}

/** Paragraphs: a table of those that were scored, then why the others were not. */
export function describeResults(results: readonly NamedResult[]): string[] {
  const rows = results.flatMap(rowOf);
  const heading = ["module", "t", "partial IC", "IC", "nearest", "outcome"];
  return [
    ...(rows.length > 0 ? [table([heading, ...rows])] : []),
    ...instrumentsOf(results),
    ...problemsOf(results),
  ];
}
