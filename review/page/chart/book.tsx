import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Depth, DepthLevel } from "../../market/depth.task.js";
import { Await, Empty, Panel } from "../parts/frame.js";
import { aroundZero, Plot, type AxisScale } from "../plots/plot.js";
import { pathOf, type Query, useFetched } from "../state/server.js";
import { moment } from "../text/clock.js";
import { brief, decimalsOf, fixed } from "../text/format.js";

const LADDER_LEVELS = 10;
const DRAWN_LEVELS = 20;

interface BookProps {
  readonly scope: Query;
  readonly wanted?: number;
  readonly zone: string;
  readonly title?: string;
}

export function BookPanel({ scope, wanted, zone, title = "Book" }: BookProps): VNode {
  const [time, setTime] = useState(wanted);
  const depth = useFetched<Depth>(time === undefined ? undefined : pathOf("depth", scope, { time }));
  // One replay at a time: cutting one short costs a worker, and a held key would cut them all.
  const isIdle = time === undefined || depth.value !== undefined || depth.error !== undefined;
  useEffect(() => void (isIdle && setTime(wanted)), [isIdle, wanted]);
  return (
    <Panel title={title} note={time !== undefined && moment(time, zone)}>
      {time === undefined ? (
        <Empty text="Click a bar to see the book at its close." />
      ) : (
        <Await loaded={depth} doing="Rebuilding the book">
          {(book) =>
            book.bids.length + book.asks.length === 0 ? (
              <Empty text="The book is empty." />
            ) : (
              <Book {...book} />
            )
          }
        </Await>
      )}
    </Panel>
  );
}

function Book({ bids, asks }: Depth): VNode {
  const digits = decimalsOf([...bids, ...asks].map(({ price }) => price));
  const price = (value?: number): string => fixed(value, digits);
  const bests = [bids, asks].flatMap((side) => side.slice(0, 1).map((level) => level.price));
  const mid = bests.reduce((sum, best) => sum + best, 0) / bests.length;
  // The same reach on both sides, and no further than a side that was cut short is known.
  const reachOf = (side: readonly DepthLevel[]): number =>
    Math.abs((side.slice(0, DRAWN_LEVELS).at(-1)?.price ?? mid) - mid);
  const long = [bids, asks].filter((side) => side.length >= DRAWN_LEVELS);
  const reach =
    (long.length > 0 ? Math.min(...long.map(reachOf)) : 1.05 * Math.max(reachOf(bids), reachOf(asks))) || 1;
  const [nearBids, nearAsks] = [bids, asks].map((side) =>
    side.filter((level) => Math.abs(level.price - mid) <= reach),
  );
  const total = (side: readonly DepthLevel[]): number => side.reduce((sum, { size }) => sum + size, 0);
  const steps = (side: readonly DepthLevel[], edge: number, x: AxisScale, y: AxisScale): string => {
    let sum = 0;
    const rises = side.map((level) => `H${x(level.price)}V${y((sum += level.size))}`);
    return side.length === 0 ? "" : `M${x(side[0].price)} ${y(0)}${rises.join("")}H${x(edge)}V${y(0)}`;
  };
  return (
    <>
      <Plot
        label="Cumulative size by price"
        x={[mid - reach, mid + reach]}
        y={aroundZero([total(nearBids), total(nearAsks)])}
        xFormat={price}
        height={190}
      >
        {(x, y) => (
          <>
            <path class="depth up" d={steps(nearBids, mid - reach, x, y)} />
            <path class="depth down" d={steps(nearAsks, mid + reach, x, y)} />
          </>
        )}
      </Plot>
      <table class="rows ladder">
        <thead>
          <tr>
            {["Orders", "Size", "Bid", "Ask", "Size", "Orders"].map((title) => (
              <th class="figure">{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {Array.from({ length: Math.min(LADDER_LEVELS, Math.max(bids.length, asks.length)) }, (_, level) => {
            const [bid, ask] = [bids.at(level), asks.at(level)];
            return (
              <tr key={level}>
                <td class="figure note">{brief(bid?.orders)}</td>
                <td class="figure">{brief(bid?.size)}</td>
                <td class="figure up">{price(bid?.price)}</td>
                <td class="figure down">{price(ask?.price)}</td>
                <td class="figure">{brief(ask?.size)}</td>
                <td class="figure note">{brief(ask?.orders)}</td>
              </tr>
            );
          })}
        </tbody>
      </table>
    </>
  );
}
