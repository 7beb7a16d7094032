import type { VNode } from "preact";
import type { TrialRow } from "../../views/rows.js";
import type { RunTrial } from "../../views/run.js";
import { fixed, probability, signed } from "../text/format.js";
import { Badge, Notice } from "./frame.js";
import type { Column } from "./table.js";

type Figure = number | null | undefined;
export type TrialLink = (trial: TrialRow) => string | undefined;

export function figureColumn<Row>(
  title: string,
  hint: string,
  value: (row: Row) => Figure,
  format: (value: Figure) => string,
): Column<Row> {
  return { title, hint, value, kind: "figure", show: (row) => format(value(row)) };
}

export const oneDecimal = (value: Figure): string => fixed(value, 1);

/** The loop ranks a copy as 0, which is not its t. */
export const scoreOf = ({ outcome, train }: Pick<TrialRow, "outcome" | "train">): number | undefined =>
  outcome === "copy" ? undefined : train?.score;

export function validationColumns<Row>(trialOf: (row: Row) => TrialRow | undefined): Column<Row>[] {
  return [
    figureColumn(
      "Val. partial",
      "Partial IC on validation",
      (row: Row) => trialOf(row)?.validation?.partial_correlation?.value,
      signed,
    ),
    figureColumn(
      "Val. p",
      "The validation test's p-value",
      (row: Row) => trialOf(row)?.validation?.p_value,
      probability,
    ),
  ];
}

export function trialColumns(linkOf: TrialLink): Column<TrialRow>[] {
  const figure = figureColumn<TrialRow>;
  return [
    { title: "Trial", value: ({ id }) => id },
    {
      title: "Feature",
      kind: "name",
      value: ({ name }) => name,
      show: (row) => <a href={linkOf(row)}>{row.name ?? "(did not load)"}</a>,
    },
    { title: "Status", value: ({ status }) => status, show: ({ status }) => <Badge status={status} /> },
    { title: "Move", value: ({ move, parents }) => `${move} ${parents.join(" + ")}`.trim() },
    figure("IC", "IC on train", ({ train }) => train?.correlation, signed),
    figure(
      "Partial IC",
      "The same, given the baseline features",
      ({ train }) => train?.partialCorrelation,
      signed,
    ),
    figure("Train |t|", "The size of the partial IC in standard errors", scoreOf, oneDecimal),
    ...validationColumns((row: TrialRow) => row),
  ];
}

/** Where the reason would repeat the row's figures and be cut off before its point, only the point is shown. */
export function whyColumn(): Column<RunTrial> {
  const show = ({ outcome, validation, reason, screen }: RunTrial): VNode | string => {
    if (validation && validation.p_value !== null)
      return `${outcome === "passed" ? "p is under" : "p is not under"} ${probability(validation.alpha)}`;
    return outcome === "weak" ? (
      `|t| is under ${Number(screen.toFixed(2))}`
    ) : (
      <p class="whole">
        <Notice text={reason} />
      </p>
    );
  };
  return { title: "Why", kind: "prose", value: ({ reason }) => reason, show };
}
