import { type DataDetail, needsMoreThan } from "../../engine/data/records/data-detail.js";
import { sum } from "../statistics/vectors.js";
import { ATTRIBUTE_NAMES, type AttributeName, ATTRIBUTES } from "./grammar/attributes.js";
import { MEASURE_NAMES, measureFunction, type MeasureName, SHAPE_MEASURES } from "./grammar/measures.js";
import type { Condition } from "./grammar/recipe.js";
import { STREAM_NAMES, type StreamName, STREAMS } from "./grammar/streams.js";
import type { AttributeEdges } from "./passes/screen-sums.js";
import { binOf, BINS, EDGES } from "./table/bins.js";

/** Fewer events than this show nothing, in a stream or on one side of a cut. */
const MIN_EVENTS = 50;
const MIN_SHARE = 0.005;
/** Neighbouring edges differ by this much in the log odds of passing them. */
const MIN_STEP = 0.45;

/** What this data can show: the streams that it has, and the conditions that tell their events apart. */
export class Vocabulary {
  readonly streams: readonly StreamName[];
  readonly measures: readonly MeasureName[];
  /** How much time the table covers, and what share of train that is. */
  readonly seconds: number;
  readonly share: number;
  readonly #counts: readonly Float64Array[];
  readonly #cuts = new Map<StreamName, AttributeEdges[]>();

  /** `counts` are each stream's events by attribute and bin. */
  constructor(counts: readonly Float64Array[], detail: DataDetail, seconds: number, share: number) {
    const canTell = (code: string): boolean => !needsMoreThan(detail, { module: { code }, inputs: {} });
    this.#counts = counts;
    this.seconds = seconds;
    this.share = share;
    const isSeen = (stream: StreamName): boolean => counts.length > 0 && this.events(stream) >= MIN_EVENTS;
    this.streams = STREAM_NAMES.filter(
      (name) => isSeen(name) && (STREAMS[name].nets ?? []).every((part) => isSeen(part as StreamName)),
    );
    this.measures = MEASURE_NAMES.filter((name) =>
      canTell(measureFunction("", SHAPE_MEASURES[name], "bid").join()),
    );
    const attributes = ATTRIBUTE_NAMES.filter((name) => {
      const { value, needs } = ATTRIBUTES[name];
      return canTell([value, ...(needs?.watch ?? [])].join());
    });
    for (const stream of this.streams) {
      const cuts = attributes.map((attribute) => ({
        attribute,
        edges: this.recipeEdges(stream, attribute, MIN_STEP),
      }));
      this.#cuts.set(
        stream,
        cuts.filter(({ edges }) => edges.length > 0),
      );
    }
  }

  events(stream: StreamName): number {
    return sum(this.#histogram(stream, ATTRIBUTE_NAMES[0]));
  }

  /** Of the attributes that vary in this stream. */
  cuts(stream: StreamName): readonly AttributeEdges[] {
    return this.#cuts.get(stream) ?? [];
  }

  condition(stream: StreamName, attribute: AttributeName, isHigh: boolean, edge: number): Condition {
    const histogram = this.#histogram(stream, attribute);
    const passing = isHigh ? histogram.subarray(binOf(edge)) : histogram.subarray(1, binOf(edge));
    return { attribute, isHigh, edge, share: Number((sum(passing) / sum(histogram)).toPrecision(2)) };
  }

  /** Those of `edges` that a recipe may use. */
  recipeEdges(stream: StreamName, attribute: AttributeName, step: number): number[] {
    const [least, most] = ATTRIBUTES[attribute].range ?? [0, Infinity];
    return this.edges(stream, attribute, step).filter((edge) => edge >= least && edge <= most);
  }

  /** Where to cut an attribute, so that neighbouring cuts differ by `step` in their log odds. */
  edges(stream: StreamName, attribute: AttributeName, step: number): number[] {
    const histogram = this.#histogram(stream, attribute);
    const known = sum(histogram.subarray(1));
    const least = Math.max(MIN_EVENTS, MIN_SHARE * known);
    const edges: number[] = [];
    for (let bin = 2, below = histogram[1], lastOdds = -Infinity; bin < BINS; below += histogram[bin++]) {
      const odds = Math.log(below / (known - below));
      if (histogram[bin] === 0 || Math.min(below, known - below) < least || odds - lastOdds < step) continue;
      edges.push(EDGES[bin]);
      lastOdds = odds;
    }
    return edges;
  }

  #histogram(stream: StreamName, attribute: AttributeName): Float64Array {
    const at = ATTRIBUTE_NAMES.indexOf(attribute) * BINS;
    return this.#counts[STREAM_NAMES.indexOf(stream)].subarray(at, at + BINS);
  }
}
