import type { RowRequest, RowSummary } from "../../engine/rows/row-request.js";
import type { Period } from "../statistics/row-chunks.js";

/** The rows of one file that belong to a split. */
export interface Part {
  readonly request: RowRequest;
  readonly period: Period;
  /** What its book is called. */
  readonly symbol?: string;
}

export interface PartResult<Statistics> {
  readonly statistics: Statistics;
  readonly summary: RowSummary;
}
