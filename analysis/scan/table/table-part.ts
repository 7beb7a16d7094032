import type { Part } from "../../splits/part.js";
import type { Scales } from "../../statistics/scale.js";

/** How much of each file the scan reads. */
export interface Sampling {
  /** Nanoseconds between the baseline's rows, of which the scan takes every `stride`th. */
  readonly period: number;
  readonly stride: number;
  /** The length of the horizon's first part. */
  readonly earlyS: number;
  readonly maxRows: number;
  readonly maxEvents: number;
}

export interface TableInput {
  /** How many times more the return over the horizon's first part counts in the target. */
  readonly earlyWeight?: number;
  readonly sampling: Sampling;
  /** Of the request's columns, which are the baseline. */
  readonly scales: Scales;
}

export type TablePart = Part & TableInput;

/** What decides a part's rows and events, whatever its baseline. */
export function identityOf({ request, period, sampling }: TablePart): string {
  const parts = [{ ...request, columns: undefined, excluded: undefined }, period, sampling];
  return JSON.stringify(parts, (_, value: unknown) => (typeof value === "bigint" ? String(value) : value));
}
