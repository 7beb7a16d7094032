import { SHAPE_MEASURES } from "./grammar/measures.js";
import { flowOf, type Gauge, type Recipe } from "./grammar/recipe.js";
import { CONTEXTS } from "./grammar/states.js";
import type { Vocabulary } from "./vocabulary.js";

const BROAD_SPANS = [
  [0, 0],
  [0, 2],
  [2, 5],
  [0, 9],
];
const NARROW_SPANS = [
  [1, 1],
  [2, 2],
  [3, 3],
  [4, 4],
  [1, 3],
  [0, 4],
  [3, 7],
  [5, 9],
];

const FLIPS = CONTEXTS.filter(({ how }) => how === "flip");
const PRODUCTS = CONTEXTS.filter(({ how }) => how === "times");

/** Walking the queues after every event would be too slow, so such a measure is only read at rows. */
export const canRemember = (gauge: Gauge): boolean =>
  gauge.kind !== "shape" || !SHAPE_MEASURES[gauge.measure].fold;

/** What histograms of events cannot score: whole streams, the book's shape, and baseline features in a new setting. */
export function seedsOf(
  vocabulary: Vocabulary,
  featureIds: readonly string[],
  halfLivesS: readonly number[],
): Recipe[] {
  const [, halfLifeS] = halfLivesS;
  const varied = (gauge: Gauge): Recipe[] => [
    ...(canRemember(gauge) ? (["smoothed", "shift"] as const) : []).map((memory) => ({
      ...gauge,
      memory,
      halfLifeS,
    })),
    ...FLIPS.map((context) => ({ ...gauge, halfLifeS, context })),
  ];

  const flows = vocabulary.streams.flatMap((stream) => {
    const plain = flowOf({ stream, conditions: [], weight: "count" }, halfLifeS);
    return [
      ...halfLivesS.flatMap((scale) =>
        (["count", "size"] as const).map((weight) => ({ ...plain, weight, halfLifeS: scale })),
      ),
      ...(["bid", "ask", "both"] as const).map((side) => ({ ...plain, side })),
      ...FLIPS.map((context) => ({ ...plain, context })),
      ...PRODUCTS.map((context) => ({ ...plain, side: "both" as const, context })),
    ];
  });
  const shapes = vocabulary.measures.flatMap((measure) => {
    const shapeOf = ([from, to]: number[]): Recipe & Gauge => ({
      kind: "shape",
      measure,
      from,
      to,
      side: "signed",
      memory: "now",
      halfLifeS,
    });
    return [...[...BROAD_SPANS, ...NARROW_SPANS].map(shapeOf), ...BROAD_SPANS.map(shapeOf).flatMap(varied)];
  });
  const features = featureIds.flatMap((id) => varied({ kind: "feature", id, memory: "now" }));
  const paths = halfLivesS.map((scale): Recipe => ({ kind: "mid", memory: "shift", halfLifeS: scale }));
  return [...flows, ...shapes, ...features, ...paths];
}
