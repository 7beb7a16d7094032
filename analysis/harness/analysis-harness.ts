import type { DataFrame, LazyDataFrame } from "nodejs-polars";
import { InputError } from "../../engine/errors.js";
import type { Executor } from "../../engine/jobs/executor.js";
import { pl } from "../../engine/data/table/polars.js";
import { duringDay } from "../../engine/rows/output/during-day.js";
import { scanRows } from "../../engine/rows/output/read-rows.js";
import { MID_COLUMN, type RowSchema, TIME_COLUMN } from "../../engine/rows/output/row-schema.js";
import { publishFile } from "../../engine/storage/atomic-file.js";
import { joinLocation, readIfPresent } from "../../engine/storage/files.js";
import { resolveLocation } from "../../engine/storage/list-files.js";
import { parseStored } from "../../engine/stored-format.js";
import { decodeText } from "../../engine/text/decode-text.js";
import { type CalendarDay, daysBetween } from "../../engine/time/calendar-day.js";
import { pooledMetrics } from "../run/pooled-metrics.js";
import { type ManifestFile, METRICS_FILE, readRunManifest, type RunManifest } from "../run/run-manifest.js";
import { type RowSource, sinkParquet } from "../run/row-source.js";
import { METRICS_VERSION, reportOf, type RunMetrics } from "../run/run-metrics.js";
import { MEASURE_ROWS } from "../run/tasks.js";
import { type GlobalMetric, mapAndReduce, type TimeOfDay } from "./global-metric.js";
import { BASE, Lineage, type Transform } from "./lineage.js";
import { RowFiles } from "./row-files.js";
import type { Statistic } from "./statistic.js";
import { checkSubsample, readAtRandom, stack, type Subsample } from "./subsample.js";
import { withExecutor } from "./with-executor.js";

const METHODS = ["head", "gather_every", "random_days"] as const;
export type RowSubsample = Subsample<(typeof METHODS)[number]>;

interface RowsFile extends ManifestFile {
  readonly location: string;
}

/**
 * A run's rows as Polars lazy frames. An experiment here is a named transform of them. It is applied to
 * each file on its own, so a sample, a sink and a job on any executor all see the same values.
 */
export class AnalysisHarness {
  readonly manifest: RunManifest;
  readonly #metrics: RunMetrics;
  readonly #files: readonly RowsFile[];
  readonly #schema: RowSchema;
  readonly #local: RowFiles;
  readonly #lineage = new Lineage();

  private constructor(folder: string, manifest: RunManifest, metrics: RunMetrics, local: RowFiles) {
    this.#local = local;
    this.manifest = manifest;
    this.#metrics = metrics;
    this.#files = manifest.files.flatMap((file) =>
      file.output === null ? [] : [{ ...file, location: joinLocation(folder, file.output) }],
    );
    this.#schema = schemaOf(manifest);
  }

  /** Opens the folder or `s3://` URL that `touchstone run` wrote. One in which something failed needs `allowIncomplete`. */
  static async open(
    location: string,
    options: { readonly allowIncomplete?: boolean } = {},
  ): Promise<AnalysisHarness> {
    const folder = resolveLocation(location);
    const manifest = await readRunManifest(folder);
    const metrics = await readIfPresent(joinLocation(folder, METRICS_FILE));
    if (!manifest || !metrics)
      throw new InputError(`${folder} holds no finished run. Run the experiment first.`);
    if (!manifest.complete && !options.allowIncomplete) {
      const [cause] = manifest.files.flatMap(({ errors }) => errors);
      throw new InputError(
        `The run in ${folder} is incomplete. ${cause}\nRun it again, or pass { allowIncomplete: true }.`,
      );
    }
    const figures = parseMetrics(joinLocation(folder, METRICS_FILE), metrics);
    const local = await RowFiles.open(folder, manifest.format, schemaOf(manifest));
    return new AnalysisHarness(folder, manifest, figures, local);
  }

  columns(name: string = BASE): string[] {
    return this.#query(name).columns;
  }

  addExperiment(name: string, transform: Transform, base: string = BASE): this {
    this.#lineage.define(name, transform, base, this.#query(BASE));
    return this;
  }

  /** The names from `base` to this experiment. */
  lineage(name: string): string[] {
    return this.#lineage.of(name);
  }

  /** Copies a run in S3 to this machine, which only `getExperiment` needs. It does nothing for a local run. */
  async download(): Promise<this> {
    await this.#local.download(this.#files.map(({ location }) => location));
    return this;
  }

  /** All the rows, in time order; a pool's are so within each member. Nothing is read until the frame is collected. */
  getExperiment(name: string = BASE): LazyDataFrame {
    return this.#scanAll(
      name,
      this.#files.map(({ location }) => this.#local.pathOf(location)),
    );
  }

  /** Rows are chosen after the transform, so each has the values that it has in the whole. */
  async getSubsampledDf(name: string, options: RowSubsample): Promise<DataFrame> {
    checkSubsample(options, METHODS);
    if (options.method === "head") return this.#head(name, options.n);
    if (options.method === "gather_every") return this.#gatherEvery(name, options.n);

    this.#require(name, [TIME_COLUMN]);
    const frames = await readAtRandom([...this.#filesByDay().values()], options, async ({ day, files }) => {
      const parts: DataFrame[] = [];
      for (const file of files)
        parts.push(await this.#read(name, file, (rows) => rows.filter(duringDay(day)).collect()));
      return stack(parts);
    });
    return stack(frames) ?? this.#query(name).head(0).collect();
  }

  /** What `metrics.json` holds, for this experiment's columns. Like that file, it leaves out the test split. */
  async getMetrics(
    name: string = BASE,
    options: { readonly features?: readonly string[]; readonly executor?: Executor } = {},
  ): Promise<RunMetrics> {
    const { targets } = this.#schema;
    const features =
      options.features ??
      this.#numericColumns(name).filter(
        (column) => ![MID_COLUMN, ...targets, ...(this.manifest.forecasts ?? [])].includes(column),
      );
    this.#require(name, [TIME_COLUMN, ...features, ...targets]);
    const { sealed, scaled_until } = this.#metrics;
    const horizonsS = this.manifest.targets.map(({ horizon_s }) => horizon_s);
    const until = sealed ? Date.parse(sealed.from) / 1000 - Math.max(...horizonsS) : Infinity;

    const inputs = this.#metrics.files;
    const jobs = inputs.flatMap(({ input, symbol, from }) => {
      const file = this.#files.find(
        (each) =>
          each.input === input && each.symbol === symbol && Date.parse(each.last ?? from) >= Date.parse(from),
      );
      const period = { from: Date.parse(from) / 1000, to: until };
      return file
        ? [{ source: this.#source(name, file), columns: { features, targets }, horizonsS, period }]
        : [];
    });
    return withExecutor(options.executor, async (executor) => {
      const parts = await Promise.all(jobs.map((job) => executor.run(MEASURE_ROWS, job)));
      const report = reportOf(parts, inputs, sealed);
      if (scaled_until === undefined) return report;
      const rows = jobs.map((job, i) => ({ symbol: inputs[i].symbol ?? "", job, metrics: parts[i] }));
      return { ...report, ...(await pooledMetrics(rows, Date.parse(scaled_until) / 1000, { executor })) };
    });
  }

  /** A statistic of all the rows and of each day's, with one job for each file. */
  async computeGlobalMetric<State, Result>(
    name: string,
    statistic: Statistic<State, Result>,
    options: Partial<TimeOfDay> & { readonly executor?: Executor } = {},
  ): Promise<GlobalMetric<Result>> {
    this.#require(name, [TIME_COLUMN]);
    const sources = this.#files.map((file) => this.#source(name, file));
    const times = { ...options, timezone: options.timezone ?? this.manifest.experiment.timezone };
    return withExecutor(options.executor, (executor) => mapAndReduce(sources, statistic, times, executor));
  }

  /** Streams all the rows into one `.parquet` or `.csv` file, which appears only when it is whole. */
  async sinkExperiment(name: string, location: string): Promise<void> {
    const format = /\.(parquet|csv)$/i.exec(location)?.[1].toLowerCase();
    if (!format) throw new InputError(`${location} does not name a format. End it in .parquet or .csv.`);
    const sources = this.#files.map((file) => file.location);
    await publishFile(resolveLocation(location), (draft) =>
      this.#local.withAll(sources, async (paths) => {
        const rows = this.#scanAll(name, paths);
        if (format === "parquet") return sinkParquet(rows, draft);
        const plain = rows.columns.includes(TIME_COLUMN)
          ? rows.withColumns(pl.col(TIME_COLUMN).cast(pl.Int64))
          : rows;
        await plain.sinkCSV(draft, { maintainOrder: true }).collect();
      }),
    );
  }

  async #head(name: string, count: number): Promise<DataFrame> {
    const parts: DataFrame[] = [];
    let left = count;
    for (const file of this.#files) {
      const part = await this.#read(name, file, (rows) => rows.head(left).collect());
      parts.push(part);
      if ((left -= part.height) === 0) break;
    }
    return pl.concat(parts);
  }

  async #gatherEvery(name: string, step: number): Promise<DataFrame> {
    const index = "touchstone:row";
    const parts: DataFrame[] = [];
    let passed = 0;
    for (const file of this.#files) {
      await this.#read(name, file, async (rows) => {
        const numbered = rows.withRowIndex(index);
        const isKept = pl
          .col(index)
          .modulo(step)
          .eq((step - (passed % step)) % step);
        parts.push(numbered.filter(isKept).drop(index).collectSync({ engine: "streaming" }));
        passed += Number((await numbered.select(pl.col(index).count()).collect()).row(0)[0]);
      });
    }
    return pl.concat(parts);
  }

  #scan(name: string, path: string): LazyDataFrame {
    return this.#lineage.apply(name, scanRows(path, this.#schema));
  }

  #scanAll(name: string, paths: readonly string[]): LazyDataFrame {
    return pl.concat(
      paths.map((path) => this.#scan(name, path)),
      { how: "vertical", rechunk: false },
    );
  }

  /** A file's query, to look at or to send to a worker. It fetches nothing. */
  #query(name: string, { location }: RowsFile = this.#files[0]): LazyDataFrame {
    return this.#scan(name, this.#local.standIn ?? location);
  }

  #read<T>(name: string, { location }: RowsFile, use: (rows: LazyDataFrame) => Promise<T>): Promise<T> {
    return this.#local.withOne(location, (path) => use(this.#scan(name, path)));
  }

  #source(name: string, file: RowsFile): RowSource {
    const plan = name === BASE ? undefined : this.#query(name, file).serialize("bincode");
    return { location: file.location, schema: this.#schema, plan, standIn: this.#local.standIn };
  }

  #numericColumns(name: string): string[] {
    const empty = this.#lineage.apply(name, this.#query(BASE).head(0)).collectSync();
    return empty
      .getColumns()
      .filter((column) => column.isNumeric())
      .map((column) => column.name);
  }

  #require(name: string, needed: readonly string[]): void {
    const present = this.columns(name);
    const missing = needed.find((column) => !present.includes(column));
    if (missing)
      throw new InputError(`Experiment ${name} has no column ${missing}. It has ${present.join(", ")}.`);
  }

  #filesByDay(): Map<string, { day: CalendarDay; files: RowsFile[] }> {
    const days = new Map<string, { day: CalendarDay; files: RowsFile[] }>();
    const timeOf = (iso: string): bigint => BigInt(Date.parse(iso)) * 1_000_000n;
    for (const file of this.#files) {
      if (file.first === null || file.last === null) continue;
      for (const day of daysBetween(
        this.manifest.experiment.timezone,
        timeOf(file.first),
        timeOf(file.last),
      )) {
        days.set(day.date, { day, files: [...(days.get(day.date)?.files ?? []), file] });
      }
    }
    return days;
  }
}

function parseMetrics(location: string, bytes: Buffer): RunMetrics {
  const metrics = parseStored(location, decodeText(bytes), METRICS_VERSION);
  if (metrics?.version === METRICS_VERSION) return metrics as RunMetrics;
  throw new InputError(
    `${location} is damaged. Run the experiment again, which skips the files that are done.`,
  );
}

function schemaOf({ experiment, features, forecasts = [], targets }: RunManifest): RowSchema {
  return {
    features: [...features.map(({ column }) => column), ...forecasts],
    targets: targets.map(({ column }) => column),
    ...(experiment.instruments && { symbol: "" }),
  };
}
