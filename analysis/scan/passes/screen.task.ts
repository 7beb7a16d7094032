import type { TaskContext } from "../../../engine/rows/task-context.js";
import type { PartResult } from "../../splits/part.js";
import { columnDot } from "../../statistics/vectors.js";
import { type Amounts, amountsOf, leftAfter } from "../table/flow-column.js";
import { ATTRIBUTE_COUNT } from "../table/segment.js";
import { decaysOf, inContext, type Stretch } from "../table/stretch.js";
import type { TablePart } from "../table/table-part.js";
import { blocksOf, foldStretches, regressorsOf, type ResidualInput, residualOf } from "./fold-stretches.js";
import { NodeHistogram } from "./node-histogram.js";
import { type Channel, CHANNELS, type Node } from "./screen-sums.js";

/** M(s) = Σ over rows t ≥ s of 2^(−(t − s)/τ) · r(t), in one backward pass. A row's channels lie together. */
function decayedMarkouts(
  { seconds, segment }: Stretch,
  residual: Float64Array,
  channels: readonly Channel[],
): Float64Array {
  const markouts = new Float64Array(CHANNELS * residual.length);
  channels.forEach(({ halfLifeS, context }, c) => {
    const returns = inContext(segment, residual, context);
    const decays = decaysOf(seconds, halfLifeS);
    for (let row = returns.length - 1, later = 0; row >= 0; row--) {
      markouts[CHANNELS * row + c] = later += returns[row];
      later *= decays[row];
    }
  });
  return markouts;
}

interface Markouts {
  readonly values: Float64Array;
  /** Of each channel, per second. */
  readonly rates: Float64Array;
  readonly blocks: Int32Array;
  readonly firstRow: number;
}

function addEvents(
  histogram: NodeHistogram,
  { table, events, amounts }: Amounts,
  { values, rates, blocks, firstRow }: Markouts,
): void {
  const terms = new Float64Array(1 + CHANNELS);
  for (let i = 0, block = 0; i < events.length; i++) {
    const event = events[i];
    const row = table.row[event] - firstRow;
    if (blocks[row] !== block) histogram.closeBlock();
    block = blocks[row];
    terms[0] = Math.abs(amounts[i]);
    for (let c = 0, left = 0; c < CHANNELS; c++) {
      if (c === 0 || rates[c] !== rates[c - 1]) left = amounts[i] * leftAfter(rates[c] * table.lag[event]);
      terms[1 + c] = left * values[CHANNELS * row + c];
    }
    histogram.add(table.bins, event * ATTRIBUTE_COUNT, terms);
  }
  histogram.closeBlock();
}

/** In place, gives a member's flow the variance that any other member's has. */
function onCommonScale(counted: Amounts, rows: number): Amounts {
  const { amounts } = counted;
  const factor = Math.sqrt(rows / columnDot(amounts, amounts));
  if (factor < Infinity) for (let i = 0; i < amounts.length; i++) amounts[i] *= factor;
  return counted;
}

/**
 * Σ_t f(t)·r(t) = Σ_e w(e)·M(t_e) for a decayed flow f. So one histogram of markouts by an attribute
 * scores every condition on it, with no column built. It only picks what to build, so a pool's members count apart.
 */
export default function screen(
  part: TablePart & ResidualInput & { nodes: readonly Node[]; channels: readonly Channel[] },
  context: TaskContext,
): Promise<PartResult<Float64Array[]>> {
  const { regression, nodes, channels, blockS } = part;
  const histograms = nodes.map((node) => new NodeHistogram(node));
  const rates = Float64Array.from(channels, ({ halfLifeS }) => -Math.LN2 / halfLifeS);

  return foldStretches(
    part,
    context,
    histograms.map(({ sums }) => sums),
    (stretch) => {
      const { segment, target, seconds } = stretch;
      const residual = residualOf(target, regressorsOf(stretch, regression), regression);
      const values = decayedMarkouts(stretch, residual, channels);
      const markouts = { values, rates, blocks: blocksOf(seconds, blockS), firstRow: segment.firstRow };
      nodes.forEach((node, i) => {
        const counted = amountsOf(segment, { ...node, side: "signed", rest: 0 });
        addEvents(histograms[i], stretch.isPooled ? onCommonScale(counted, segment.rows) : counted, markouts);
      });
    },
  );
}
