import { InputError } from "../../engine/errors.js";
import { MIN_BLOCKS } from "../statistics/estimate.js";
import type { EventTable } from "./event-table.js";
import { ATTRIBUTE_NAMES, type AttributeName, ATTRIBUTES } from "./grammar/attributes.js";
import type { StreamName } from "./grammar/streams.js";
import type { AttributeEdges } from "./passes/screen-sums.js";
import { binOf, EDGES } from "./table/bins.js";
import type { Vocabulary } from "./vocabulary.js";

const MAX_ATTRIBUTES = 3;
/** How far apart buckets are, in log odds, for a table by one, two or three attributes. */
const STEPS = [0.9, 1.8, 3];

export interface MarkoutQuery {
  /** The kind of event, such as `adds`. */
  readonly stream: string;
  /** Up to three attributes, such as `level`. */
  readonly by: readonly string[];
  /** Keeps the events whose attribute is at least `from` and below `below`, each taken down to a round number. */
  readonly where?: readonly { readonly attribute: string; readonly from?: number; readonly below?: number }[];
}

/** A range of one attribute. An open end is null, and both are where the data does not tell. */
export interface Bucket {
  readonly attribute: string;
  readonly from: number | null;
  readonly below: number | null;
  readonly label: string;
}

/** The mean forward return after some events, in the direction of their side. Errors are null with too few blocks. */
export interface MarkoutCell {
  readonly buckets: readonly Bucket[];
  readonly events: number;
  /** In the experiment's `target_unit`, from the first row after each event, winsorised. */
  readonly markout: number;
  readonly markoutError: number | null;
  /** With the baseline's forecast taken out. */
  readonly residual: number;
  readonly residualError: number | null;
  /** Of the residual. */
  readonly t: number | null;
}

function oneOf<Name extends string>(name: string, known: readonly Name[], what: string): Name {
  if (known.includes(name as Name)) return name as Name;
  throw new InputError(
    `This data has no ${what} called "${name}". Choose from ${known.join(", ") || "nothing: it has too few events"}.`,
  );
}

function bucketsOf({ attribute, edges }: AttributeEdges): Bucket[] {
  const { type } = ATTRIBUTES[attribute];
  const ranges = [null, ...edges].map((from, i) => {
    const below = edges.at(i) ?? null;
    if (type === "flag")
      return { from, below, label: edges.length === 0 ? "any" : from === null ? "no" : "yes" };
    const top = below === null ? "" : type === "whole" ? `${Math.ceil(below) - 1}` : `<${below}`;
    if (from === null)
      return { from, below, label: below === null ? "any" : type === "whole" ? `≤${top}` : top };
    return {
      from,
      below,
      label: below === null ? `≥${from}` : top === `${from}` ? top : `${from} to ${top}`,
    };
  });
  return [{ from: null, below: null, label: "unknown" }, ...ranges].map((range) => ({ attribute, ...range }));
}

/** Markouts on train, by any attributes of one kind of event. */
export async function tabulateMarkouts(
  table: EventTable,
  vocabulary: Vocabulary,
  query: MarkoutQuery,
): Promise<MarkoutCell[]> {
  if (query.by.length > MAX_ATTRIBUTES)
    throw new InputError(`Markouts can be cut by at most ${MAX_ATTRIBUTES} attributes at once.`);
  const stream: StreamName = oneOf(query.stream, vocabulary.streams, "kind of event");
  const attributeOf = (name: string): AttributeName => oneOf(name, ATTRIBUTE_NAMES, "attribute");
  const by = query.by.map(attributeOf).map((attribute) => ({
    attribute,
    edges: vocabulary.edges(stream, attribute, STEPS[query.by.length - 1]),
  }));
  const where = (query.where ?? []).flatMap(({ attribute, from, below }) =>
    [from, below].flatMap((edge, i) =>
      edge === undefined
        ? []
        : { attribute: attributeOf(attribute), isHigh: i === 0, edge: EDGES[binOf(edge)] },
    ),
  );
  const sums = await table.markouts({ stream, where, by }, await table.fit([]));
  const grid = by
    .map(bucketsOf)
    .reduce<Bucket[][]>(
      (cells, axis) => cells.flatMap((cell) => axis.map((bucket) => [...cell, bucket])),
      [[]],
    );

  return sums.flatMap(([blocks, events, eventSquares, ...terms], cell) => {
    if (events === 0) return [];
    const [[markout, markoutError], [residual, residualError]] = [terms.slice(0, 3), terms.slice(3)].map(
      ([total, squares, withEvents]) => {
        const mean = total / events;
        const variance =
          ((squares - 2 * mean * withEvents + mean * mean * eventSquares) * blocks) / (blocks - 1);
        const error =
          blocks >= MIN_BLOCKS && variance > 0 ? (table.returnUnit * Math.sqrt(variance)) / events : null;
        return [table.returnUnit * mean, error] as const;
      },
    );
    return {
      buckets: grid[cell],
      events,
      markout,
      markoutError,
      residual,
      residualError,
      t: residualError && residual / residualError,
    };
  });
}
