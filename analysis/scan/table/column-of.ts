import type { ScaledRows } from "../../statistics/scale.js";
import { FORMS } from "../grammar/forms.js";
import type { Flow, Level, Recipe, Selection, Shape } from "../grammar/recipe.js";
import { INTERACTIONS } from "../grammar/states.js";
import { STREAM_NAMES } from "../grammar/streams.js";
import {
  DEPTH_READING,
  measureReading,
  MID_READING,
  readingOf,
  type Segment,
  select,
  stateReading,
} from "./segment.js";

/** A segment with its rows. `featureIds` names the baseline's columns, after the constant. */
export interface Stretch extends ScaledRows {
  readonly segment: Segment;
  readonly featureIds: readonly string[];
}

/** What an event counts for, before its side. */
export function weightOf(weight: Selection["weight"], size: number): number {
  if (weight === "size") return size;
  return Math.sign(size) * (weight === "root" ? Math.sqrt(Math.abs(size)) : 1);
}

/** The share of a decayed sum that is left from each row to the next: element i is for the step that ends at row i. */
export function decaysOf(seconds: Float64Array, halfLifeS: number): Float64Array {
  const decays = new Float64Array(seconds.length);
  for (let row = 1, lastStep = NaN, decay = 0; row < seconds.length; row++) {
    const step = seconds[row] - seconds[row - 1];
    if (step !== lastStep) decay = 0.5 ** ((lastStep = step) / halfLifeS);
    decays[row] = decay;
  }
  return decays;
}

/** The events that a flow counts, and the amount of each. */
function amountsOf({ streams }: Segment, flow: Flow): { events: Int32Array; amounts: Float64Array } {
  const table = streams[STREAM_NAMES.indexOf(flow.stream)];
  const { sign, size } = table;
  const passing = select(table, flow.conditions);
  const events = flow.rest > 0 ? select(table, []) : passing;
  const bySign = Float64Array.from(
    { signed: [-1, 0, 1], bid: [0, 0, 1], ask: [1, 0, 0], both: [1, 1, 1] }[flow.side],
  );
  const amounts = new Float64Array(events.length);
  for (let i = 0, next = 0; i < events.length; i++) {
    const event = events[i];
    const passes = passing[next] === event;
    if (passes) next++;
    amounts[i] = bySign[sign[event] + 1] * weightOf(flow.weight, size[event]) * (passes ? 1 : -flow.rest);
  }
  return { events, amounts };
}

function flowColumn({ segment, seconds }: Stretch, flow: Flow, halfLifeS: number): Float64Array {
  const { row, lag } = segment.streams[STREAM_NAMES.indexOf(flow.stream)];
  const { events, amounts } = amountsOf(segment, flow);
  function decayedSum(terms: Float64Array, halfLife: number): Float64Array {
    const sums = new Float64Array(segment.rows);
    const rate = -Math.LN2 / halfLife;
    for (let i = 0; i < events.length; i++)
      sums[row[events[i]] - segment.firstRow] += terms[i] * Math.exp(rate * lag[events[i]]);
    const decays = decaysOf(seconds, halfLife);
    for (let at = 1; at < sums.length; at++) sums[at] += decays[at] * sums[at - 1];
    return sums;
  }

  const sums = decayedSum(amounts, halfLifeS);
  if (flow.form === "sum") return sums;
  const form = FORMS[flow.form];
  const { second } = form;
  const others = second
    ? decayedSum(
        amounts.map((amount) => second.of(amount)),
        second.halfLives * halfLifeS,
      )
    : sums;
  const depth = readingOf(segment, DEPTH_READING);
  return sums.map((sum, at) => form.apply(sum, others[at], depth[at]));
}

function shapeColumn(segment: Segment, { measure, from, to, side }: Shape): Float64Array {
  const [bid, ask] = (["bid", "ask"] as const).map((name) => {
    const total = new Float64Array(segment.rows);
    for (let level = from; level <= to; level++) {
      const figures = readingOf(segment, measureReading(measure, name, level));
      for (let row = 0; row < total.length; row++) total[row] += figures[row];
    }
    return total;
  });
  if (side === "bid" || side === "ask") return side === "bid" ? bid : ask;
  for (let row = 0; row < bid.length; row++) {
    const both = bid[row] + ask[row];
    bid[row] = side === "both" ? both : (bid[row] - ask[row]) / both || 0;
  }
  return bid;
}

function levelColumn(
  { segment, seconds, columns, featureIds }: Stretch,
  level: Level,
  halfLifeS: number,
): Float64Array {
  const values =
    level.kind === "shape"
      ? shapeColumn(segment, level)
      : new Float64Array(
          level.kind === "mid" ? readingOf(segment, MID_READING) : columns[1 + featureIds.indexOf(level.id)],
        );
  if (level.memory === "now") return values;
  // The module averages over every book. Here the value is taken to change halfway between rows.
  const decays = decaysOf(seconds, halfLifeS);
  for (let row = 0, average = values[0], last = average; row < values.length; row++) {
    const half = Math.sqrt(decays[row]);
    const now = values[row];
    average = now + half * (last + half * (average - last) - now);
    values[row] = level.memory === "shift" ? now - average : average;
    last = now;
  }
  return values;
}

/** What the recipe's module would give at these rows, with no replay. */
export function columnOf(stretch: Stretch, recipe: Recipe): Float64Array {
  const { halfLifeS, context } = recipe;
  const values =
    recipe.kind === "flow" ? flowColumn(stretch, recipe, halfLifeS) : levelColumn(stretch, recipe, halfLifeS);
  if (!context) return values;
  const interaction = INTERACTIONS[context.how];
  const states = readingOf(stretch.segment, stateReading(context.state));
  for (let row = 0; row < values.length; row++) values[row] = interaction.apply(values[row], states[row]);
  return values;
}
