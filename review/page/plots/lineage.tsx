import type { VNode } from "preact";
import type { TrialRow } from "../../views/rows.js";
import { Badge, Empty } from "../parts/frame.js";
import { scoreOf, type TrialLink } from "../parts/trial-columns.js";
import { fixed } from "../text/format.js";

const DEEPEST_INDENT = 8;

/** Each family of trials as a tree. A combination hangs under its first parent. */
export function LineagePlot({ trials, linkOf }: { trials: readonly TrialRow[]; linkOf: TrialLink }): VNode {
  const children = new Map<number, TrialRow[]>(trials.map(({ id }) => [id, []]));
  const roots: TrialRow[] = [];
  for (const trial of trials) (children.get(trial.parents[0]) ?? roots).push(trial);

  const lines: (readonly [TrialRow, number])[] = [];
  const families = roots.filter(({ id, parents }) => parents.length > 0 || children.get(id)?.length);
  const left: typeof lines = families.map((root) => [root, 0] as const).reverse();
  for (let next = left.pop(); next; next = left.pop()) {
    const [{ id }, depth] = next;
    lines.push(next);
    for (const child of children.get(id)?.toReversed() ?? []) left.push([child, depth + 1]);
  }
  if (lines.length === 0) return <Empty text="No trial builds on another." />;
  return (
    <ul class="lineage">
      {lines.map(([trial, depth]) => (
        <li
          key={trial.id}
          style={{ paddingLeft: `${14 * Math.min(DEEPEST_INDENT, depth)}px` }}
          title={`${trial.move} ${trial.parents.join(" + ")}`}
        >
          <span class="note">
            {depth > 0 && "└ "}
            {trial.id}
          </span>
          <a href={linkOf(trial)}>
            <code>{trial.name ?? "(did not load)"}</code>
          </a>
          {trial.status !== "weak" && <Badge status={trial.status} />}
          <span class="figure">{fixed(scoreOf(trial), 1)}</span>
        </li>
      ))}
    </ul>
  );
}
