import { deserialize, serialize } from "node:v8";
import type { RowSummary } from "../../engine/rows/row-request.js";
import { writeFileAtomically } from "../../engine/storage/atomic-file.js";
import { readIfPresent } from "../../engine/storage/files.js";
import { findFile } from "../../engine/storage/list-files.js";
import type { Metrics } from "../statistics/metrics.js";
import type { Period } from "../statistics/row-chunks.js";
import type { Checkpoint } from "./running-metrics.js";

/** Where one input's rows go. */
export interface Output {
  readonly location: string;
  readonly receipt: string;
  /** A hash of everything that decides the rows, the build included. */
  readonly key: string;
}

export interface FileResult {
  readonly summary: RowSummary;
  /** Every name of the book. */
  readonly symbols: readonly string[];
  /** The stretches of time that have rows. */
  readonly active: readonly Period[];
  /** The first of them began in an earlier file of its chain. */
  readonly resumes?: boolean;
  /** Metrics of the rows before `until`. */
  readonly measured?: { readonly until: number; readonly metrics: Metrics };
  readonly checkpoint?: Checkpoint;
}

interface Receipt {
  readonly key: string;
  /** Of the file of rows, so that one which was since replaced or cut short is made again. */
  readonly fingerprint?: string;
  readonly result: FileResult;
}

/** Records that a file of rows is whole. */
export async function writeReceipt(output: Output, result: FileResult): Promise<void> {
  const receipt: Receipt = {
    key: output.key,
    fingerprint: (await findFile(output.location))?.fingerprint,
    result,
  };
  await writeFileAtomically(output.receipt, serialize(receipt));
}

/** What an earlier run found, if it left exactly these rows. */
export async function readReceipt(output: Output): Promise<FileResult | undefined> {
  const [bytes, rows] = await Promise.all([readIfPresent(output.receipt), findFile(output.location)]);
  if (!bytes || !rows) return undefined;
  try {
    const { key, fingerprint, result } = deserialize(bytes) as Receipt;
    return key === output.key && fingerprint === rows.fingerprint ? result : undefined;
  } catch {
    // Damaged, or from a newer Node: either way the work is simply done again.
    return undefined;
  }
}
