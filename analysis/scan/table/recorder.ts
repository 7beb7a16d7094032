import { WorkError } from "../../../engine/errors.js";
import { boundFeature } from "../../../engine/registry/bind-feature.js";
import load from "../../../engine/registry/load-module.task.js";
import type { FeatureColumn } from "../../../engine/replay/runtime/feature-module.js";
import { ATTRIBUTE_NAMES, ATTRIBUTES } from "../grammar/attributes.js";
import { MEASURE_NAMES, measureFunction, SHAPE_MEASURES, SHAPE_LEVELS } from "../grammar/measures.js";
import { moduleSource } from "../grammar/module-source.js";
import { NEAR_DEPTH, STATE_NAMES, STATES } from "../grammar/states.js";
import { STREAM_NAMES, STREAMS } from "../grammar/streams.js";
import { READING_COUNT } from "./segment.js";

/*
 * The event table is written by feature modules of our own, in an isolate, so it holds just what a
 * feature can see. They append numbers to lists that are drained between spans:
 *
 *   a list for each stream:   time, complete time, sign, size, then each attribute
 *   a last list, of rows:     time, then each reading
 */
export const EVENT_HEAD = 4;
export type Drained = readonly Float64Array[];

export const RECORDER_PRELUDE = `
  const recorded = Array.from({ length: ${STREAM_NAMES.length + 1} }, () => ({ cells: new Float64Array(4096), length: 0 }));
  const reserve = (list, count) => {
    if (list.length + count > list.cells.length) {
      const larger = new Float64Array(2 * list.cells.length);
      larger.set(list.cells);
      list.cells = larger;
    }
    return (list.length += count) - count;
  };`;
export const DRAIN = "recorded.map((list) => [list.cells.slice(0, list.length), (list.length = 0)][0])";

/** Lines that make room for `count` numbers in a list, and write the first of them. */
function append(list: number, fields: readonly string[], count: number = fields.length): string[] {
  return [
    `let at = reserve(recorded[${list}], ${count});`,
    `const { cells } = recorded[${list}];`,
    ...fields.map((field) => `cells[at++] = ${field};`),
  ];
}

const ABOUT = { hypothesis: "It records the event table.", value: ["return NaN;"] };

function streamRecorder(index: number): string {
  const stream = STREAMS[STREAM_NAMES[index]];
  const attributes = ATTRIBUTE_NAMES.map((name) => ATTRIBUTES[name]);
  const head = ["event.time", "event.completeTime", "event.sign", `${stream.direction ?? 1} * $size`];
  const fields = [...head, ...attributes.map(({ value }) => `+(${value})`)];
  const snippets = [stream, ...attributes].map(({ needs }) => needs ?? {});
  const own = append(index, fields);
  return moduleSource({ ...ABOUT, id: `stream_${index}`, stream, snippets: [...snippets, { own }] });
}

function rowRecorder(): string {
  const sides = MEASURE_NAMES.flatMap((measure) =>
    (["bid", "ask"] as const).map((side) => ({ measure, side, name: `${measure}_${side}` })),
  );
  const states = STATE_NAMES.map((name) => STATES[name]);
  return moduleSource({
    ...ABOUT,
    id: "rows",
    helpers: sides.map(({ name, measure, side }) => measureFunction(name, SHAPE_MEASURES[measure], side)),
    snippets: states.map(({ needs }) => needs ?? {}),
    value: [
      ...append(
        STREAM_NAMES.length,
        ["book.time", "book.mid", NEAR_DEPTH, ...states.map(({ value }) => value)],
        1 + READING_COUNT,
      ),
      ...sides.map(
        ({ name }) =>
          `for (let level = 0; level < ${SHAPE_LEVELS}; level++) cells[at++] = ${name}(book, level);`,
      ),
      "return NaN;",
    ],
  });
}

export const RECORDER_SOURCES = [...STREAM_NAMES.map((_, index) => streamRecorder(index)), rowRecorder()];

let columns: FeatureColumn[] | undefined;

/** It opens isolates, so it belongs in a task. */
export async function recorderColumns(): Promise<FeatureColumn[]> {
  if (columns) return columns;
  const loaded: FeatureColumn[] = [];
  for (const source of RECORDER_SOURCES) {
    const result = await load({ source });
    if (!("module" in result)) throw new WorkError(`The scan's recorder does not load: ${result.message}`);
    loaded.push({ name: result.module.id, feature: boundFeature(result.module, {}, {}) });
  }
  return (columns = loaded);
}
