import type { TaskContext } from "../../../engine/rows/task-context.js";
import type { PartResult } from "../../splits/part.js";
import { INTERACTIONS } from "../grammar/states.js";
import { STREAM_NAMES } from "../grammar/streams.js";
import { decaysOf, type Stretch, weightOf } from "../table/column-of.js";
import { ATTRIBUTE_COUNT, readingOf, select, stateReading } from "../table/segment.js";
import type { TablePart } from "../table/table-part.js";
import { blocksOf, foldStretches, regressorsOf, type ResidualInput, residualOf } from "./fold-stretches.js";
import { NodeHistogram } from "./node-histogram.js";
import type { Channel, Node } from "./screen-sums.js";

/** M(s) = Σ over rows t ≥ s of 2^(−(t − s)/τ) · r(t): one backward pass. */
function decayedMarkouts(
  { seconds, segment }: Stretch,
  residual: Float64Array,
  { halfLifeS, context }: Channel,
): Float64Array {
  const states = context && readingOf(segment, stateReading(context.state));
  const markouts = residual.map((value, row) =>
    states ? INTERACTIONS[context.how].apply(value, states[row]) : value,
  );
  const decays = decaysOf(seconds, halfLifeS);
  for (let row = markouts.length - 2; row >= 0; row--) markouts[row] += decays[row + 1] * markouts[row + 1];
  return markouts;
}

/**
 * Σ_t f(t)·r(t) = Σ_e w(e)·M(t_e) for a decayed flow f. So one histogram of markouts by an attribute
 * scores every condition on it, with no column built.
 */
export default function screen(
  part: TablePart & ResidualInput & { nodes: readonly Node[]; channels: readonly Channel[] },
  context: TaskContext,
): Promise<PartResult<Float64Array[]>> {
  const { regression, nodes, channels, blockS } = part;
  const histograms = nodes.map((node) => new NodeHistogram(node, channels));
  const rates = Float64Array.from(channels, ({ halfLifeS }) => -Math.LN2 / halfLifeS);
  const terms = new Float64Array(1 + channels.length);

  return foldStretches(
    part,
    context,
    histograms.map(({ sums }) => sums),
    (stretch) => {
      const { segment } = stretch;
      const residual = residualOf(stretch.target, regressorsOf(stretch, regression.recipes), regression);
      const markouts = channels.map((channel) => decayedMarkouts(stretch, residual, channel));
      const blocks = blocksOf(stretch.seconds, blockS);

      nodes.forEach(({ stream, conditions, weight }, n) => {
        const events = segment.streams[STREAM_NAMES.indexOf(stream)];
        const histogram = histograms[n];
        const passing = select(events, conditions);
        for (let i = 0, block = 0; i < passing.length; i++) {
          const event = passing[i];
          const row = events.row[event] - segment.firstRow;
          if (blocks[row] !== block) histogram.closeBlock();
          block = blocks[row];
          const amount = events.sign[event] * weightOf(weight, events.size[event]);
          terms[0] = Math.abs(amount);
          for (let c = 0, left = 0; c < rates.length; c++) {
            if (c === 0 || rates[c] !== rates[c - 1]) left = amount * Math.exp(rates[c] * events.lag[event]);
            terms[1 + c] = left * markouts[c][row];
          }
          histogram.add(events.bins, event * ATTRIBUTE_COUNT, terms);
        }
        histogram.closeBlock();
      });
    },
  );
}
