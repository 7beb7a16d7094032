import type Polars from "nodejs-polars";
import type { LazyDataFrame } from "nodejs-polars";
import { InputError, messageOf } from "../../engine/errors.js";
import { pl } from "../../engine/data/table/polars.js";

/** The name of a run's own rows. */
export const BASE = "base";

/** Builds a query on one file's rows. It runs in your process, so it may use any variable. */
export type Transform = (rows: LazyDataFrame, pl: typeof Polars) => LazyDataFrame;

/** Named transforms, each of which builds on another or on `BASE`. */
export class Lineage {
  readonly #steps = new Map<string, { readonly base: string; readonly transform: Transform }>();

  /** A name may be defined again, as when a notebook's cell is rerun. What builds on it follows. */
  define(name: string, transform: Transform, base: string, sample: LazyDataFrame): void {
    if (this.of(base).includes(name)) {
      throw new InputError(
        `Experiment ${name} cannot build on ${base === name ? "itself" : `${base}, which builds on it`}. Choose another name.`,
      );
    }
    columnsAfter(name, transform, this.apply(base, sample));
    this.#steps.set(name, { base, transform });
  }

  /** The names from `BASE` to this one. */
  of(name: string): string[] {
    if (name === BASE) return [BASE];
    return [...this.of(this.#step(name).base), name];
  }

  apply(name: string, rows: LazyDataFrame): LazyDataFrame {
    if (name === BASE) return rows;
    const { base, transform } = this.#step(name);
    return transform(this.apply(base, rows), pl);
  }

  #step(name: string): { readonly base: string; readonly transform: Transform } {
    const step = this.#steps.get(name);
    if (step) return step;
    throw new InputError(
      `There is no experiment ${name}. Choose from ${[BASE, ...this.#steps.keys()].join(", ")}.`,
    );
  }
}

/** Resolving the columns reads no rows, and finds a misspelt one now instead of in a worker. */
function columnsAfter(name: string, transform: Transform, rows: LazyDataFrame): string[] {
  try {
    const result = transform(rows, pl) as LazyDataFrame | undefined;
    if (typeof result?.collect !== "function") throw new Error("it must return a lazy frame");
    return result.columns;
  } catch (error) {
    const cause = messageOf(error).split("\n")[0];
    throw new InputError(`The transform of ${name} failed: ${cause}`, { cause: error });
  }
}
