import type { PaperFill } from "../../analysis/live/live-update.js";
import { loadExperiment } from "../../engine/experiment/load-experiment.js";
import type { LiveNotice } from "../../engine/live/feed-step.js";
import { workspaceAt } from "../../engine/workspace.js";
import { findWorkspace } from "./find-workspace.js";
import { type LiveOptions, openLive } from "./open-live.js";

export interface LiveRow {
  /** UTC nanoseconds. */
  readonly ts_recv: bigint;
  readonly mid: number;
  /** The features and any forecasts, by their columns' names. */
  readonly values: Readonly<Record<string, number | null>>;
}

export type LiveEvent =
  | ({ readonly type: "row" } & LiveRow)
  | ({ readonly type: "fill" } & PaperFill)
  | ({ readonly type: "notice" } & LiveNotice);

/** `touchstone live` as a library, for the experiment in a YAML file. Leaving the loop ends the stream. */
export async function* live(
  path: string,
  options: LiveOptions & { readonly workspace?: string },
): AsyncGenerator<LiveEvent> {
  const workspace =
    options.workspace === undefined ? findWorkspace(path).workspace : workspaceAt(options.workspace);
  const stream = await openLive(await loadExperiment(path), workspace, options);
  for await (const updates of stream.updates()) {
    for (const update of updates) {
      if ("notice" in update) yield { type: "notice", ...update.notice };
      else if ("fill" in update) yield { type: "fill", ...update.fill };
      else {
        const { origin, times, mid, features } = update.rows;
        for (let row = 0; row < times.length; row++) {
          const cells = stream.names.map(
            (name, at) => [name, Number.isNaN(features[at][row]) ? null : features[at][row]] as const,
          );
          yield {
            type: "row",
            ts_recv: origin + BigInt(times[row]),
            mid: mid[row],
            values: Object.fromEntries(cells),
          };
        }
      }
    }
  }
}
