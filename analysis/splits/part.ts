import type { RowRequest, RowSummary } from "../../engine/rows/row-request.js";
import type { MemberScale } from "../pools/member-scale.js";
import type { Period } from "../statistics/row-chunks.js";

/** The rows of one file that belong to a split. */
export interface Part {
  readonly request: RowRequest;
  readonly period: Period;
  /** What its book is called. */
  readonly symbol?: string;
  /** In a pool: the member that it belongs to, and what makes its rows comparable with the others'. */
  readonly member?: string;
  readonly scale?: MemberScale;
  /** The other parts of the same time, for a pass that takes them. */
  readonly peers?: readonly Part[];
}

export interface PartResult<Statistics> {
  readonly statistics: Statistics;
  readonly summary: RowSummary;
}
