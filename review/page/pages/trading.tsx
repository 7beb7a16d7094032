import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Simulation } from "../../../analysis/trading/results/simulation.js";
import type { Simulations } from "../../market/simulated.js";
import { Alert, Caveat, Legend, Panel, Select, Stat } from "../parts/frame.js";
import { aroundZero, pathThrough, Plot, Shares } from "../plots/plot.js";
import { timeTicks } from "../plots/time-ticks.js";
import { utcMinute } from "../text/clock.js";
import { brief, duration, fixed, money, percent, signed, whole } from "../text/format.js";
import { counted } from "../../../engine/text/numbers.js";

const TICKS = 14;

const namesOf = (signals: Simulation["signals"]): string => signals.map(({ name }) => name).join(" + ");
const toneOf = (pnl: number): string => (pnl < 0 ? "down" : "up");

export function SimulationPicker({
  simulations,
  chosen,
  onChange,
}: {
  simulations: readonly Simulation[];
  chosen: Simulation;
  onChange: (name: string) => void;
}): VNode {
  const options = simulations.map(
    ({ name, signals, trading, created_at }) =>
      [
        name,
        name === ""
          ? "The model as it is now"
          : `${namesOf(signals)}, ${trading.order_type}, ${utcMinute(created_at)}`,
      ] as const,
  );
  return <Select label="Simulation" value={chosen.name} options={options} onChange={onChange} />;
}

/** `simulations` start with the model's own, which has no name. */
export function ModelTrading({ simulations, problems }: Simulations): VNode {
  const [chosen, choose] = useState<string>();
  const simulation = simulations.find(({ name }) => name === chosen) ?? simulations.at(0);
  return (
    <>
      {problems.map((problem) => (
        <Alert key={problem} text={problem} />
      ))}
      {simulation && (
        <>
          <header class="title">
            <h1>P&L after costs</h1>
            <span class="note">fitted on train, traded on validation</span>
            <div class="actions">
              {simulations.length > 1 && (
                <SimulationPicker simulations={simulations} chosen={simulation} onChange={choose} />
              )}
            </div>
          </header>
          <TradingTab simulation={simulation} />
        </>
      )}
    </>
  );
}

export function TradingTab({ simulation }: { simulation: Simulation }): VNode {
  const { trading, signals, sharpe, latency, markouts, halts, net_pnl, gross_pnl } = simulation;
  const parts = [
    ["Gross, at the mid", gross_pnl],
    ["Spread", -simulation.spread_cost],
    ["Slippage", -simulation.slippage_cost],
    ["Fees", -simulation.fees],
    ["Net", net_pnl],
  ] as const;
  const setup = `${namesOf(signals)}, ${trading.order_type} orders of ${trading.size}, ${trading.latency_ms} ms latency`;
  return (
    <>
      {[
        ...simulation.warnings,
        ...halts.slice(0, 3).map(({ time_s, reason }) => `Halted at ${utcMinute(time_s)} UTC. ${reason}`),
      ].map((text) => (
        <Caveat key={text} text={text} />
      ))}
      <dl class="stats">
        <Stat label="Net P&L, validation" note={`${money(gross_pnl)} gross`}>
          <span class={toneOf(net_pnl)}>{money(net_pnl)}</span>
        </Stat>
        <Stat label="Break-even cost" note="bps">
          {brief(simulation.break_even_cost_bps)}
        </Stat>
        <Stat label="Deepest drawdown">{money(simulation.max_drawdown)}</Stat>
        <Stat label="Fills" note={`${percent(simulation.fill_rate, 0)} of size ordered`}>
          {whole(simulation.fills)}
        </Stat>
        <Stat label="Sharpe, hourly">{fixed(sharpe?.hourly, 2)}</Stat>
        <Stat label="Deflated Sharpe" note={`after ${counted(simulation.trials, "trial")}`}>
          {percent(sharpe?.deflated, 0)}
        </Stat>
      </dl>
      <Panel
        title="Equity"
        note={`${setup}; UTC`}
        tools={
          <Legend
            entries={[
              ["validation", "net"],
              ["train", "gross"],
            ]}
          />
        }
      >
        <Equity simulation={simulation} />
      </Panel>
      <div class="tiles">
        <Panel title="From gross to net">
          <Signed rows={parts} />
        </Panel>
        <Panel title="Net P&L by latency">
          <Signed rows={latency.map((each) => [`${each.latency_ms} ms`, each.net_pnl])} />
        </Panel>
        <Panel title="Markouts" note="the mid after a fill, in bps in our favour">
          <Signed
            format={signed}
            rows={markouts.flatMap(({ horizon_s, bps }) =>
              bps === null ? [] : [[duration(horizon_s), bps] as const],
            )}
          />
        </Panel>
      </div>
    </>
  );
}

function Signed({
  rows,
  format = money,
}: {
  rows: readonly (readonly [string, number])[];
  format?: (value: number) => string;
}): VNode {
  const shares = rows.map(([label, value]) => ({ label, value, text: format(value), tone: toneOf(value) }));
  return <Shares rows={shares} whole={Math.max(...rows.map(([, value]) => Math.abs(value)))} />;
}

/** Points are evenly spaced, which leaves out the hours in which the market is shut. */
function Equity({ simulation: { equity } }: { simulation: Simulation }): VNode {
  const timesS = equity.map(({ time_s }) => time_s);
  return (
    <Plot
      label="Gross and net P&L over time"
      x={[0, Math.max(1, equity.length - 1)]}
      y={aroundZero(equity.flatMap((point) => [point.gross_pnl, point.net_pnl]))}
      xTicks={timeTicks(timesS, TICKS)}
      height={280}
    >
      {(x, y) => (
        <>
          <path class="trace train" d={pathThrough(equity.map((point, i) => [x(i), y(point.gross_pnl)]))} />
          <path
            class="trace validation"
            d={pathThrough(equity.map((point, i) => [x(i), y(point.net_pnl)]))}
          />
        </>
      )}
    </Plot>
  );
}
