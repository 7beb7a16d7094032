import type { VNode } from "preact";
import type { Comparison } from "../../../analysis/models/comparison.js";
import type { SplitSheet } from "../../sheet/tear-sheet.js";
import { interval, signed, signedPercent, whole } from "../text/format.js";
import { Panel } from "./frame.js";
import { LiftWithInterval } from "./lift.js";

interface TableProps {
  readonly note: string;
  readonly titles: readonly string[];
  readonly rows: readonly (readonly [symbol: string, ...cells: (string | VNode)[]])[];
}

function ByInstrument({ note, titles, rows }: TableProps): VNode {
  return (
    <Panel title="By instrument" note={note}>
      <div class="scroll">
        <table class="rows">
          <thead>
            <tr>
              <th>Instrument</th>
              {titles.map((title) => (
                <th class="figure">{title}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {rows.map(([symbol, ...cells]) => (
              <tr key={symbol}>
                <th scope="row">{symbol}</th>
                {cells.map((cell) => (
                  <td class="figure">{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Panel>
  );
}

/** A feature's IC in each member of a pool. Nothing if the data is no pool. */
export function InstrumentIcs({ splits }: { splits: readonly SplitSheet[] }): VNode | null {
  const bySplit = splits.map(({ figures }) => figures.instruments ?? []);
  const symbols = [...new Set(bySplit.flat().map(({ symbol }) => symbol))];
  if (symbols.length === 0) return null;
  return (
    <ByInstrument
      note="all other figures are pooled, with values and returns scaled for each instrument on train"
      titles={splits.flatMap(({ split }) => [`IC on ${split}`, "95% interval"])}
      rows={symbols.map((symbol) => [
        symbol,
        ...bySplit.flatMap((all) => {
          const ic = all.find((each) => each.symbol === symbol)?.pearson;
          return [signed(ic?.value), interval(ic)];
        }),
      ])}
    />
  );
}

/** The same for a pool's model. */
export function InstrumentModels({
  comparison: { instruments, parts },
}: {
  comparison: Comparison;
}): VNode | null {
  if (!instruments) return null;
  const hasLift = parts.length > 0;
  return (
    <ByInstrument
      note="the pooled model, walk-forward"
      titles={["Rows", "IC", "R²", ...(hasLift ? ["Lift"] : [])]}
      rows={instruments.map(({ symbol, rows, model, lift }) => [
        symbol,
        whole(rows),
        signed(model.correlation?.value),
        signedPercent(model.r2),
        ...(hasLift ? [<LiftWithInterval lift={lift} />] : []),
      ])}
    />
  );
}
