import { SHAPE_MEASURES } from "../grammar/measures.js";
import type { Gauge, Shape } from "../grammar/recipe.js";
import { measureReading, MID_READING, readingOf, type Segment } from "./segment.js";
import { decaysOf, type Stretch } from "./stretch.js";

function sideColumn(segment: Segment, { measure, from, to }: Shape, side: "bid" | "ask"): Float64Array {
  const levels = Array.from({ length: to - from + 1 }, (_, i) =>
    readingOf(segment, measureReading(measure, side, from + i)),
  );
  const total = new Float64Array(segment.rows);
  for (const figures of levels) for (let row = 0; row < total.length; row++) total[row] += figures[row];
  const { extreme } = SHAPE_MEASURES[measure];
  if (!extreme) return total;
  const picked = new Float64Array(levels[0]);
  const way = extreme === "max" ? 1 : -1;
  for (const figures of levels) {
    for (let row = 0; row < picked.length; row++)
      if (way * figures[row] > way * picked[row]) picked[row] = figures[row];
  }
  for (let row = 0; row < picked.length; row++) picked[row] = picked[row] / total[row] || 0;
  return picked;
}

function shapeColumn(segment: Segment, shape: Shape): Float64Array {
  const { side } = shape;
  const [bid, ask] = (["bid", "ask"] as const).map((name) => sideColumn(segment, shape, name));
  if (side === "bid" || side === "ask") return side === "bid" ? bid : ask;
  const isShare = SHAPE_MEASURES[shape.measure].extreme !== undefined;
  for (let row = 0; row < bid.length; row++) {
    const both = bid[row] + ask[row];
    bid[row] = side === "both" ? both : (bid[row] - ask[row]) / (isShare ? 1 : both) || 0;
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
