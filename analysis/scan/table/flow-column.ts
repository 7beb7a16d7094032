import { FORMS } from "../grammar/forms.js";
import type { Flow, Selection } from "../grammar/recipe.js";
import { STREAM_NAMES } from "../grammar/streams.js";
import { DEPTH_READING, type Events, readingOf, type Segment, select } from "./segment.js";
import { decaysOf, type Stretch } from "./stretch.js";

/** The factor of a sell, an unknown side and a buy. */
const BY_SIGN = { signed: [-1, 0, 1], bid: [0, 0, 1], ask: [1, 0, 0], both: [1, 1, 1] };

/** The events that a flow counts, and what each counts for. */
export interface Amounts {
  readonly table: Events;
  readonly events: Int32Array;
  readonly amounts: Float64Array;
}

export function amountsOf({ streams }: Segment, flow: Selection & Pick<Flow, "side" | "rest">): Amounts {
  const table = streams[STREAM_NAMES.indexOf(flow.stream)];
  const { sign, size } = table;
  const passing = select(table, flow.conditions);
  const events = flow.rest > 0 ? select(table, []) : passing;
  const bySign = Float64Array.from(BY_SIGN[flow.side]);
  const [isCount, isSize] = [flow.weight === "count", flow.weight === "size"];
  const amounts = new Float64Array(events.length);
  for (let i = 0; i < events.length; i++) {
    const signed = size[events[i]];
    const direction = Number(signed > 0) - Number(signed < 0);
    const weight = isSize ? signed : isCount ? direction : direction * Math.sqrt(direction * signed);
    amounts[i] = bySign[sign[events[i]] + 1] * weight;
  }
  if (flow.rest === 0) return { table, events, amounts };
  const others = new Float64Array(amounts.length);
  for (let i = 0, factor = -flow.rest; i < amounts.length; i++) others[i] = factor * amounts[i];
  for (let i = 0; i < passing.length; i++) others[passing[i]] = amounts[passing[i]];
  return { table, events, amounts: others };
}

/** e^x for x ≤ 0. Most events are close to the next row, where a short series is quicker and good to 0.01%. */
export function leftAfter(x: number): number {
  return x > -0.35 ? 1 + x * (1 + x * (1 / 2 + x * (1 / 6 + x / 24))) : Math.exp(x);
}

function decayedSum(
  { segment, seconds }: Stretch,
  { table: { row, lag }, events, amounts }: Amounts,
  halfLifeS: number,
): Float64Array {
  const sums = new Float64Array(segment.rows);
  const { firstRow } = segment;
  const rate = -Math.LN2 / halfLifeS;
  for (let i = 0; i < events.length; i++)
    sums[row[events[i]] - firstRow] += amounts[i] * leftAfter(rate * lag[events[i]]);
  const decays = decaysOf(seconds, halfLifeS);
  for (let at = 1; at < sums.length; at++) sums[at] += decays[at] * sums[at - 1];
  return sums;
}

export function flowColumn(
  stretch: Stretch,
  counted: Amounts,
  formName: Flow["form"],
  halfLifeS: number,
): Float64Array {
  const sums = decayedSum(stretch, counted, halfLifeS);
  if (formName === "sum") return sums;
  const form = FORMS[formName];
  const { second } = form;
  let others = sums;
  if (second) {
    const amounts = counted.amounts.slice();
    for (let i = 0; i < amounts.length; i++) amounts[i] = second.of(amounts[i]);
    others = decayedSum(stretch, { ...counted, amounts }, second.halfLives * halfLifeS);
  }
  const depth = readingOf(stretch.segment, DEPTH_READING);
  for (let row = 0; row < sums.length; row++) sums[row] = form.apply(sums[row], others[row], depth[row]);
  return sums;
}
