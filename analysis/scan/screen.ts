import type { EventTable, TableFit } from "./event-table.js";
import {
  type Condition,
  costOf,
  type Flow,
  flowOf,
  type Recipe,
  type Selection,
  selectionKey,
  withCondition,
} from "./grammar/recipe.js";
import { REGIMES } from "./grammar/states.js";
import { STREAMS } from "./grammar/streams.js";
import { type Channel, type Node, RECORD_LENGTH } from "./passes/screen-sums.js";
import { rounded } from "./table/bins.js";
import type { Vocabulary } from "./vocabulary.js";

/** Half-lives, in horizons. A flow correlates 0.94 with one of twice its half-life, so three cover a wide range. */
const TIME_SCALES = [0.25, 0.8, 3];
/** How many selections of one condition, and then of two, are narrowed further. */
const BEAM = [16, 6];
const MAX_PER_STREAM = 5;
/** A condition that keeps nearly all of a selection, or nearly none, says nothing new. */
const KEPT = { least: 0.003, most: 0.97 };

/** A flow that narrows a selection by the `added` condition, with the rough evidence for it. */
export interface Lead {
  readonly recipe: Recipe & Flow;
  readonly added: Condition;
  readonly evidence: number;
}

/** Keeps the first few items of each group. */
export function firstOfEach<Item>(
  items: readonly Item[],
  groupOf: (item: Item) => string,
  most: number = 1,
): Item[] {
  const taken = new Map<string, number>();
  return items.filter((item) => {
    const count = (taken.get(groupOf(item)) ?? 0) + 1;
    taken.set(groupOf(item), count);
    return count <= most;
  });
}

export const byEvidence = (a: { evidence: number }, b: { evidence: number }): number =>
  b.evidence - a.evidence;

/** Scores flows by the thousand from histograms. Its t leaves the regressors in the flow, so it only picks what to build. */
export class Screen {
  /** How many recipes it has scored. */
  scored = 0;
  readonly halfLivesS: readonly number[];
  readonly #table: EventTable;
  readonly #vocabulary: Vocabulary;
  readonly #channels: readonly Channel[];

  constructor(table: EventTable, vocabulary: Vocabulary) {
    this.#table = table;
    this.#vocabulary = vocabulary;
    const [fast, usual, slow] = (this.halfLivesS = TIME_SCALES.map((scale) =>
      rounded(scale * table.horizonS),
    ));
    this.#channels = [
      ...[fast, slow, usual].map((halfLifeS) => ({ halfLifeS })),
      ...REGIMES.map((state) => ({ halfLifeS: usual, context: { state, how: "flip" } as const })),
    ];
  }

  /** A beam search over up to three conditions. The best come first. */
  async search(fit: TableFit): Promise<Lead[]> {
    // A stream that nets two others is reached from either, by `neighboursOf`.
    const roots = this.#vocabulary.streams
      .filter((stream) => !STREAMS[stream].nets)
      .flatMap((stream) =>
        (["count", "size"] as const).map((weight) => ({ stream, weight, conditions: [] })),
      );
    let leads = (await this.narrow(roots, fit)).flat().sort(byEvidence);
    const all = [...leads];
    for (const width of BEAM) {
      const distinct = firstOfEach(leads, ({ recipe }) =>
        selectionKey({ ...recipe, weight: "count" }).replace(/[\d.]/g, ""),
      );
      const beam = firstOfEach(distinct, ({ recipe }) => recipe.stream, MAX_PER_STREAM).slice(0, width);
      leads = (
        await this.narrow(
          beam.map(({ recipe }) => recipe),
          fit,
        )
      )
        .flat()
        .sort(byEvidence);
      all.push(...leads);
    }
    return all.sort(byEvidence);
  }

  /** For each selection, the best condition to add on each end of each attribute. The best come first. */
  async narrow(selections: readonly Selection[], fit: TableFit): Promise<Lead[][]> {
    const nodes = selections.map(({ stream, conditions, weight }) => ({
      stream,
      conditions,
      weight,
      cuts: this.#vocabulary.cuts(stream),
    }));
    const sums = await this.#table.screen(nodes, this.#channels, fit);
    return sums.map((each, i) => this.#leadsOf(nodes[i], each).sort(byEvidence));
  }

  #leadsOf(node: Node, sums: Float64Array): Lead[] {
    let at = 0;
    return node.cuts.flatMap(({ attribute, edges }) => {
      const leads = edges.flatMap((edge) =>
        [false, true].flatMap((isHigh) => {
          const record = sums.subarray((at += RECORD_LENGTH), at + RECORD_LENGTH);
          return this.#leadsAt(
            node,
            this.#vocabulary.condition(node.stream, attribute, isHigh, edge),
            record,
            sums,
          );
        }),
      );
      return firstOfEach(leads.sort(byEvidence), ({ added }) => String(added.isHigh));
    });
  }

  /** `whole` is the record of the node's own selection. */
  #leadsAt(node: Node, added: Condition, record: Float64Array, whole: Float64Array): Lead[] {
    const share = record[0] / whole[0];
    if (!(share >= KEPT.least && share <= KEPT.most)) return [];
    const selection = { ...node, conditions: withCondition(node.conditions, added) };
    // Set against the rest of its stream, a flow loses what it shares with any baseline feature of that stream.
    const parts = node.conditions.length === 0 && share <= 0.5 ? [0, share] : [0];
    return this.#channels.flatMap(({ halfLifeS, context }, c) =>
      parts.map((part) => {
        const [total, squares, withWhole] = record.subarray(1 + 3 * c);
        const [wholeTotal, wholeSquares] = whole.subarray(1 + 3 * c);
        const variance = squares - 2 * part * withWhole + part * part * wholeSquares;
        const recipe = { ...flowOf(selection, halfLifeS), context, rest: part && rounded(part / (1 - part)) };
        this.scored++;
        return {
          recipe,
          added,
          evidence:
            ((total - part * wholeTotal) ** 2 / variance || 0) / 2 - costOf(recipe, this.#table.horizonS),
        };
      }),
    );
  }
}
