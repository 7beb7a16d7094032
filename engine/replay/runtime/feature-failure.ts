export interface FeatureFailure {
  /** The `key` of the bound feature. */
  readonly key: string;
  readonly id: string;
  readonly cause: "threw" | "not-a-number" | "infinite" | "shape" | "input-failed" | "timeout" | "memory";
  readonly message: string;
  readonly hook?: "create" | "onEvent" | "onBook" | "value";
  /** In the author's TypeScript, from 1. */
  readonly line?: number;
  /** UTC nanoseconds. */
  readonly time?: bigint;
  /** How many records had been applied. */
  readonly record?: number;
}
