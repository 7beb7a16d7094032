import { Judge } from "../../analysis/evidence/judge.js";
import { EventTable } from "../../analysis/scan/event-table.js";
import { ATTRIBUTES } from "../../analysis/scan/grammar/attributes.js";
import { STREAMS } from "../../analysis/scan/grammar/streams.js";
import { type MarkoutCell, tabulateMarkouts } from "../../analysis/scan/markouts.js";
import type { Vocabulary } from "../../analysis/scan/vocabulary.js";
import { Memo } from "../../engine/memo.js";
import type { FeatureScopes } from "../data/feature-scopes.js";
import { identityOfModel, openModelScope } from "./model-scope.js";

/** One kind of event's markouts on train, by each attribute that varies in it. */
export interface MarkoutsView {
  readonly horizonS: number;
  readonly unit: "bps" | "price";
  readonly streams: readonly { readonly name: string; readonly meaning: string; readonly events: number }[];
  /** Absent if the data has too few events of any kind. */
  readonly stream?: string;
  /** The share of train that was read. */
  readonly share: number;
  /** That with the largest |t| in any bucket comes first. */
  readonly attributes: readonly {
    readonly name: string;
    readonly meaning: string;
    readonly cells: readonly MarkoutCell[];
  }[];
}

/** The scan's tables, against the features held now. */
export class MarkoutResults {
  readonly #scopes: FeatureScopes;
  readonly #tables = new Memo<[EventTable, Vocabulary]>(4);
  readonly #views = new Memo<MarkoutsView>(32);

  constructor(scopes: FeatureScopes) {
    this.#scopes = scopes;
  }

  /** Of the first kind of event, unless the data has the one asked for. */
  async markouts(datasetId?: string, asked?: string): Promise<MarkoutsView> {
    const scope = await openModelScope(this.#scopes, datasetId);
    const [table, vocabulary] = await this.#tables.get(identityOfModel(scope), async () => {
      const opened = await EventTable.open(new Judge(scope.data), scope.columns, []);
      return [opened, await opened.vocabulary(scope.detail)];
    });
    const stream = vocabulary.streams.find((name) => name === asked) ?? vocabulary.streams.at(0);
    return this.#views.get([identityOfModel(scope), stream], async () => {
      const attributes: MarkoutsView["attributes"][number][] = [];
      for (const { attribute } of stream ? vocabulary.cuts(stream) : []) {
        const cells = await tabulateMarkouts(table, vocabulary, { stream: stream ?? "", by: [attribute] });
        // A bucket too small for an interval would set the scale for all the others.
        const measured = cells.filter(({ t }) => t !== null);
        if (measured.length > 1)
          attributes.push({ name: attribute, meaning: ATTRIBUTES[attribute].meaning, cells: measured });
      }
      const strength = ({ cells }: (typeof attributes)[number]): number =>
        Math.max(0, ...cells.map(({ t }) => Math.abs(t ?? 0)));
      return {
        horizonS: table.horizonS,
        unit: scope.data.experiment.target_unit,
        streams: vocabulary.streams.map((name) => ({
          name,
          meaning: STREAMS[name].words,
          events: vocabulary.events(name),
        })),
        stream,
        share: vocabulary.share,
        attributes: attributes.sort((a, b) => strength(b) - strength(a)),
      };
    });
  }
}
