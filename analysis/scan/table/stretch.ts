import type { ScaledRows } from "../../statistics/scale.js";
import { type Context, INTERACTIONS } from "../grammar/states.js";
import { readingOf, type Segment, stateReading } from "./segment.js";

/** A segment with its rows. `featureIds` names the baseline's columns, after the constant. */
export interface Stretch extends ScaledRows {
  readonly segment: Segment;
  readonly featureIds: readonly string[];
  /** It is of one member of a pool. */
  readonly isPooled?: boolean;
}

/** The share of a decayed sum that is left from each row to the next: element i is for the step that ends at row i. */
export function decaysOf(seconds: Float64Array, halfLifeS: number): Float64Array {
  const decays = new Float64Array(seconds.length);
  for (let row = 1, lastStep = 0, decay = 1; row < seconds.length; row++) {
    const step = seconds[row] - seconds[row - 1];
    // Clock rows are evenly spaced, but for the last digits of their times.
    if (Math.abs(step - lastStep) > 1e-6) decay = 0.5 ** ((lastStep = step) / halfLifeS);
    decays[row] = decay;
  }
  return decays;
}

/** A copy of a signal, met with a state of the market. */
export function inContext(segment: Segment, signal: Float64Array, context?: Context): Float64Array {
  const values = signal.slice();
  if (!context) return values;
  const { factors, byAgreement } = INTERACTIONS[context.how];
  const states = readingOf(segment, stateReading(context.state));
  const [above, elsewhere] = factors ?? [0, 0];
  for (let row = 0; row < values.length; row++) {
    const isAbove = (byAgreement ? states[row] * values[row] : states[row]) > 0;
    values[row] *= factors ? elsewhere + (above - elsewhere) * Number(isAbove) : states[row];
  }
  return values;
}
