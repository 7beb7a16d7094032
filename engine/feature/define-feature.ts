import type { Action, Book, MarketEvent } from "./core/market.js";

/** A feature's running state. Leave out the hooks that you do not need. */
export interface Feature {
  /** Called for each live record, before the exchange event that it belongs to is complete. */
  onEvent?(event: MarketEvent): void;
  /** Called after each complete exchange event that leaves a valid book. */
  onBook?(book: Book): void;
  /** Called at each row, at any time after the last event. It must change no state. NaN means no value yet. */
  value(book: Book): number;
}

/** A registered feature to build on: its id, alone or with parameters. With `on`, it watches that related book of the experiment, and is NaN whenever that book has no mid. */
export type FeatureUse =
  string | { readonly id: string; readonly params?: Readonly<Record<string, number>>; readonly on?: string };

/** A feature that another builds on. Its hooks have already run when yours do. */
export interface FeatureInput {
  /** Call it from `onBook` or `value`. */
  value(book: Book): number;
}

export interface FeatureDefinition<
  Params extends Record<string, number> = Record<string, number>,
  InputName extends string = string,
> {
  /** Lower-case letters, digits and underscores, starting with a letter; at most 64. */
  readonly id: string;
  /** Why this should predict returns, in a sentence. */
  readonly hypothesis: string;
  /** Where the idea was published, if it was. */
  readonly reference?: string;
  /** Default values of the numbers that an experiment or a tuner may change. */
  readonly params?: Params;
  /** Registered features to build on, under the names by which `create` receives them. */
  readonly uses?: Readonly<Record<InputName, FeatureUse>>;
  /** If given, `onEvent` is called only for these, which is faster. */
  readonly actions?: readonly Action[];
  /** Runs anew for each file and after a book clear. Keep all state inside it. */
  create(params: Readonly<Params>, inputs: Readonly<Record<InputName, FeatureInput>>): Feature;
}

/** A feature module's default export is one call of this. */
export function defineFeature<
  Params extends Record<string, number> = Record<never, number>,
  InputName extends string = never,
>(definition: FeatureDefinition<Params, InputName>): FeatureDefinition<Params, InputName> {
  return definition;
}
