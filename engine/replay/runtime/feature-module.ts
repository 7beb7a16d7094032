import type { Action } from "../../feature/core/market.js";

export type Params = Readonly<Record<string, number>>;

/** What a module declares about itself. */
export interface FeatureInfo {
  readonly id: string;
  readonly hypothesis: string;
  readonly reference?: string;
  /** Those for which `onEvent` is called, if not all. */
  readonly actions?: readonly Action[];
  /** Defaults. */
  readonly params: Params;
  readonly uses: Readonly<
    Record<string, { readonly id: string; readonly params: Params; readonly on?: string }>
  >;
}

/** A feature that is ready to run: plain data, which can travel to any worker. */
export interface FeatureModule extends FeatureInfo {
  /** The author's TypeScript. */
  readonly source: string;
  /** SHA-256 of `source`. */
  readonly sourceHash: string;
  /** CommonJS for the isolate, line for line with `source`. */
  readonly code: string;
}

/** A module with every parameter and input settled. */
export interface BoundFeature {
  readonly module: FeatureModule;
  readonly params: Params;
  readonly inputs: Readonly<Record<string, BoundFeature>>;
  /** The name of the related book that it watches, if it does not watch the main one. */
  readonly on?: string;
  /** Equal for two features exactly when their sources, parameters, inputs and books are. */
  readonly key: string;
}

export interface FeatureColumn {
  readonly name: string;
  readonly feature: BoundFeature;
}

/** A feature as an experiment names it. */
export interface FeatureChoice {
  readonly id: string;
  readonly params?: Params;
  readonly on?: string;
  readonly as?: string;
}
