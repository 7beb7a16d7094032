import { formatOf, ROW_FORMATS, type RowFormat } from "../../engine/rows/output/row-schema.js";
import { writeFileAtomically } from "../../engine/storage/atomic-file.js";
import { joinLocation, makeFolder, namesIn, removeFile } from "../../engine/storage/files.js";
import { nameOf } from "../../engine/storage/list-files.js";
import { MANIFEST_FILE, METRICS_FILE, readRunManifest, type RunManifest } from "./run-manifest.js";
import { type Output, readReceipt } from "./receipt.js";

export const ROWS_FOLDER = "rows";
const RECEIPTS_FOLDER = ".receipts";
/** Follows the name of the rows, so that a search for Parquet or CSV files finds no receipt. */
const RECEIPT_ENDING = ".receipt";

/** The folder that a run fills. It only ever removes files that a run put there. */
export class RunFolder {
  readonly #location: string;
  #withdrawn?: Promise<unknown>;

  private constructor(location: string) {
    this.#location = location;
  }

  static async open(location: string): Promise<RunFolder> {
    // Refuses to overwrite a manifest that is not this version's.
    await readRunManifest(location);
    for (const name of [ROWS_FOLDER, RECEIPTS_FOLDER]) await makeFolder(joinLocation(location, name));
    return new RunFolder(location);
  }

  output(name: string, format: RowFormat, key: string): Output {
    return this.#outputNamed(`${name}.${format}`, key);
  }

  /** Call it when rows have changed, so that an interrupted run leaves no manifest that misdescribes them. */
  async withdrawReports(): Promise<void> {
    await (this.#withdrawn ??= Promise.all(
      [MANIFEST_FILE, METRICS_FILE].map((name) => removeFile(joinLocation(this.#location, name))),
    ));
  }

  async publishReports(manifest: RunManifest, metrics: object): Promise<void> {
    for (const [name, report] of [
      [METRICS_FILE, metrics],
      [MANIFEST_FILE, manifest],
    ] as const) {
      await writeFileAtomically(joinLocation(this.#location, name), `${JSON.stringify(report, null, 2)}\n`);
    }
  }

  /**
   * Removes an earlier run's rows that are not among `current`, so that `rows/*` is never a mixture of
   * two runs, and returns their names. The same rows in another format stay.
   */
  async removeStaleRows(current: readonly Output[]): Promise<string[]> {
    const kept = new Set(current.map(({ location }) => nameOf(location)));
    for (const { location, key } of current) {
      for (const format of ROW_FORMATS.filter((other) => other !== formatOf(location))) {
        const twin = nameOf(location).replace(/\w+$/, format);
        if (await readReceipt(this.#outputNamed(twin, key))) kept.add(twin);
      }
    }
    const names = await namesIn(joinLocation(this.#location, RECEIPTS_FOLDER));
    const stale = names
      .filter((name) => name.endsWith(RECEIPT_ENDING))
      .map((name) => name.slice(0, -RECEIPT_ENDING.length))
      .filter((name) => !name.startsWith(".") && !kept.has(name));
    for (const { location, receipt } of stale.map((name) => this.#outputNamed(name, ""))) {
      await removeFile(location);
      await removeFile(receipt);
    }
    return stale;
  }

  /** Removes what killed workers left half written. */
  async removeDrafts(): Promise<void> {
    for (const folder of [ROWS_FOLDER, RECEIPTS_FOLDER].map((name) => joinLocation(this.#location, name))) {
      const drafts = (await namesIn(folder)).filter((name) => /^\..*\.partial(\.part)?$/.test(name));
      for (const name of drafts) await removeFile(joinLocation(folder, name));
    }
  }

  #outputNamed(name: string, key: string): Output {
    return {
      location: joinLocation(this.#location, ROWS_FOLDER, name),
      receipt: joinLocation(this.#location, RECEIPTS_FOLDER, name + RECEIPT_ENDING),
      key,
    };
  }
}
