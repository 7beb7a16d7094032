import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type Polars from "nodejs-polars";
import type { Expr } from "nodejs-polars";
import { ADD_ONS, requireAddOn } from "../../add-ons.js";

/** Required, because an `import` would first scan all of its source for export names. */
export const pl = requireAddOn(ADD_ONS.polars) as typeof Polars;

/** A 64-bit integer literal. Polars' own `lit` rounds a bigint without a word. */
export function exactInteger(value: bigint): Expr {
  return pl.lit(String(value)).cast(pl.Int64);
}

const VALUES_PER_COLLECTION = 2_000_000;
let uncollected = 0;
let collectGarbage: (() => void) | undefined;

/**
 * Call it after using a frame of this many values. V8 sees only a frame's tiny handle, so left alone
 * it would let gigabytes of dead frames pile up.
 */
export async function releaseFrames(values: number): Promise<void> {
  uncollected += values;
  if (uncollected < VALUES_PER_COLLECTION) return;
  uncollected = 0;
  if (!collectGarbage) {
    setFlagsFromString("--expose-gc");
    collectGarbage = runInNewContext("gc") as () => void;
    setFlagsFromString("--no-expose-gc");
  }
  collectGarbage();
  // Native finalizers run on the next turn of the event loop.
  await setImmediate();
}
