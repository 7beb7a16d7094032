/** What a task can use inside its worker process. */
export interface TaskContext {
  /** Where this machine keeps computed columns; absent when nothing is to be cached. */
  readonly cache?: { readonly directory: string; readonly maxBytes: number };
  /** Says how far the job has come. Cheap enough to call for every chunk. */
  report(progress: JobProgress): void;
}

export interface JobProgress {
  readonly records: number;
  /** Of the file as stored. */
  readonly bytes: number;
  /** The UTC nanoseconds that a replay has reached. */
  readonly time?: bigint;
}
