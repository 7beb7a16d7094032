import type { VNode } from "preact";
import type { RunRow } from "../../views/rows.js";
import type { RunView } from "../../views/run.js";
import { Panel, Stat } from "../parts/frame.js";
import { DataTable } from "../parts/table.js";
import { trialColumns, type TrialLink, whyColumn } from "../parts/trial-columns.js";
import { LineagePlot } from "../plots/lineage.js";
import { BestScore, Causes, Funnel, SpendPlot } from "../plots/run-plots.js";
import { utcMinute } from "../text/clock.js";
import { dollars, duration, fixed, probability, whole } from "../text/format.js";
import { counted } from "../../../engine/text/numbers.js";

export const isUnpriced = (run: RunRow): boolean => run.dollars === 0 && run.tokens > 0;

export function runCaption({ summary: { splits, proposer, started_at }, horizonS, limits }: RunView): string {
  const parts = [
    splits.symbols.join(", "),
    `${duration(horizonS)} horizon`,
    `${proposer} proposer`,
    `promotion: ${limits.promotion}`,
  ];
  return `${parts.join(" · ")} · started ${utcMinute(started_at)} UTC`;
}

/** What the run's page and its report share. */
export function RunBody({ run, linkOf }: { run: RunView; linkOf: TrialLink }): VNode {
  const { summary, limits, trials } = run;
  const { error_budget: budget, splits, holdout_openings: openings } = summary;
  const caps = [
    limits.max_dollars && dollars(limits.max_dollars),
    limits.max_tokens && counted(limits.max_tokens, "token"),
  ].filter(Boolean);
  return (
    <>
      <dl class="stats">
        <Stat label="Trials" note={`of ${whole(limits.trials)}, in ${duration(summary.seconds)}`}>
          {whole(summary.trials)}
        </Stat>
        <Stat
          label="Promoted"
          note={summary.pending.length > 0 ? `${summary.pending.length} pending` : undefined}
        >
          {summary.promoted.length}
        </Stat>
        <Stat label="Best train |t|">{fixed(summary.best_score, 1)}</Stat>
        <Stat
          label={caps.length > 0 ? `Spend, of ${caps.join(" or ")}` : "Spend"}
          note={counted(summary.tokens, "token")}
        >
          {isUnpriced(summary) ? "unpriced" : dollars(summary.dollars)}
        </Stat>
        <Stat
          label="Error budget spent on this data"
          note={`of ${budget.total}, on ${counted(budget.tests, "test")}`}
        >
          {budget.spent > 0 ? probability(budget.spent) : 0}
        </Stat>
        <Stat label="Test split" note={openings > 0 ? counted(openings, "time") : undefined}>
          {openings > 0 ? "opened" : "sealed"}
        </Stat>
      </dl>
      <div class="tiles">
        <Panel title="Funnel">
          <Funnel run={run} />
        </Panel>
        <Panel title="Why the rest fell">
          <Causes trials={trials} />
        </Panel>
        <Panel title="Best score" note="train |t|; dashed is the screen">
          <BestScore run={run} />
        </Panel>
        {summary.tokens > 0 && trials.length > 0 && (
          <Panel title="Spend" note={`${summary.dollars > 0 ? "dollars" : "tokens"} by trial`}>
            <SpendPlot trials={trials} unit={summary.dollars > 0 ? "dollars" : "tokens"} />
          </Panel>
        )}
      </div>
      <div class="columns wide">
        <DataTable
          title="Trials"
          rows={trials.toReversed()}
          columns={[...trialColumns(linkOf), whyColumn()]}
          statusOf={({ status }) => status}
          hrefOf={linkOf}
          empty="No trial has finished yet."
        />
        <div class="stack">
          <Panel title="Lineage" note="with train |t|">
            <LineagePlot trials={trials} linkOf={linkOf} />
          </Panel>
          <Panel title="Splits" note="UTC">
            <table class="rows">
              <tbody>
                {(["train", "validation", "test"] as const).map((name) => (
                  <tr key={name}>
                    <th scope="row">{name}</th>
                    <td class="figure">
                      {splits[name].from < splits[name].to
                        ? `${utcMinute(splits[name].from)} to ${utcMinute(splits[name].to).slice(5)}`
                        : "none"}
                    </td>
                  </tr>
                ))}
              </tbody>
            </table>
          </Panel>
        </div>
      </div>
    </>
  );
}
