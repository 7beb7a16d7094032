import { type DataDetail, describeDetail, FULL_DETAIL } from "../../engine/data/records/data-detail.js";
import { figure } from "./markdown.js";
import type { MarketSummary } from "./market-summary/market-summary.js";

const percent = (share: number): string => `${Math.round(share * 100)}%`;

/** A line of figures, left out if any of them is unknown. */
function line(figures: readonly number[], text: string): string[] {
  return figures.every(Number.isFinite) ? [`- ${text}\n`] : [];
}

export function dataSection(data: MarketSummary, detail: DataDetail = FULL_DETAIL): string {
  const { tick, spreadTicks, tightShare, levels, topSize, topOrders, meanTradeSize, agedShare } = data;
  const rates = Object.entries(data.eventsPerSecond);
  const unit = data.targetUnit === "bps" ? "basis points" : "currency units";
  const lines = [
    `- Your feature is judged on the return over the next ${data.horizons[0].seconds} s.\n`,
    ...data.horizons.flatMap(({ seconds, size, zeroShare }) =>
      line(
        [size],
        `The ${seconds} s return: root mean square ${figure(size)} ${unit}, zero ${percent(zeroShare)} of the time.`,
      ),
    ),
    ...line(
      [tick],
      `Tick ${figure(tick)}. Median spread in ticks: ${figure(spreadTicks)}; it is one tick ${percent(tightShare)} of the time.`,
    ),
    ...line(
      [levels],
      `A side has about ${figure(levels)} levels. A best quote holds about ${figure(topSize)} in ${figure(topOrders)} orders.`,
    ),
    ...line(
      rates.map(([, rate]) => rate),
      `Events a second: ${rates.map(([action, rate]) => `${action} ${figure(rate)}`).join(", ")}.`,
    ),
    ...line([meanTradeSize], `Mean trade size: ${figure(meanTradeSize)}.`),
    ...line([agedShare], `\`orderAge\` is known for ${percent(agedShare)} of cancels.`),
    ...describeDetail(detail).map((sentence) => `- ${sentence}\n`),
  ];
  return `## The data (aggregates over the training split)\n\n${lines.join("")}`;
}

export function poolSection(instruments: number): string[] {
  if (instruments < 2) return [];
  return [
    `## A pool of ${instruments} instruments\n\nYour feature runs on each one's book alone, and is judged on all together, ` +
      "once its values and the returns are scaled for each. The figures above mix a few of them. They differ in price, " +
      "tick and order size, so set thresholds against each book's own recent past, and not as constants.\n",
  ];
}

export function relatedSection(related: Readonly<Record<string, { readonly delay_ms: number }>>): string[] {
  const books = Object.entries(related).map(
    ([name, { delay_ms }]) => `- \`${name}\`, seen ${delay_ms} ms late\n`,
  );
  if (books.length === 0) return [];
  const use = `uses: { lead: { id: "mid_momentum", on: ${JSON.stringify(Object.keys(related)[0])} } }`;
  return [
    `## Related books\n\n${books.join("")}\nAny registered feature can be an input computed on one of them, as in ` +
      `\`${use}\`. Such an input is NaN while that book has no mid.\n`,
  ];
}
