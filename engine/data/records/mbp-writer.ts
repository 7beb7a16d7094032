import { Int64 } from "./int64.js";
import type { LevelWriter } from "./level-writer.js";
import { CLEAR, F_LAST, F_MBP, F_TOB, KIND_FLOW_ONLY, KIND_STATE_ONLY, NONE } from "./record.js";

const price = new Int64();

/** Writes one of Databento's records with levels, from the writer's `draft`, `bids` and `asks`. */
export function writeMbp(levels: LevelWriter, depth: number, tradesOnly: boolean): void {
  const { draft, builder } = levels;
  const { action, side, size } = draft;
  price.copy(draft.price);
  draft.flags = (draft.flags & ~(F_TOB | F_MBP)) | (tradesOnly ? F_LAST : 0);
  if (tradesOnly) levels.show(depth, KIND_STATE_ONLY);
  Object.assign(draft, { action, side, size }).price.copy(price);
  draft.orderId.setWords(0, 0);
  if (action === CLEAR) levels.clear();
  else builder.write(draft, action === NONE ? 0 : KIND_FLOW_ONLY);
  if (!tradesOnly) levels.show(depth, KIND_STATE_ONLY);
  builder.endGroup();
}
