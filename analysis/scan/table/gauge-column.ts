import type { Gauge, Shape } from "../grammar/recipe.js";
import { measureReading, MID_READING, readingOf, type Segment } from "./segment.js";
import { decaysOf, type Stretch } from "./stretch.js";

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

export function gaugeColumn(
  { segment, seconds, columns, featureIds }: Stretch,
  gauge: Gauge,
  halfLifeS: number,
): Float64Array {
  const values =
    gauge.kind === "shape"
      ? shapeColumn(segment, gauge)
      : new Float64Array(
          gauge.kind === "mid" ? readingOf(segment, MID_READING) : columns[1 + featureIds.indexOf(gauge.id)],
        );
  if (gauge.memory === "now") return values;
  // The module averages over every book. Here the value is taken to change halfway between rows.
  const decays = decaysOf(seconds, halfLifeS);
  for (let row = 0, average = values[0], last = average; row < values.length; row++) {
    const half = Math.sqrt(decays[row]);
    const now = values[row];
    average = now + half * (last + half * (average - last) - now);
    values[row] = gauge.memory === "shift" ? now - average : average;
    last = now;
  }
  return values;
}
