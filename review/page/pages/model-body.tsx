import type { VNode } from "preact";
import type { Comparison } from "../../../analysis/models/comparison.js";
import type { ModelView } from "../../model/model-view.js";
import { Empty, Legend, Panel } from "../parts/frame.js";
import { InstrumentModels } from "../parts/instruments.js";
import { LiftWithInterval } from "../parts/lift.js";
import { CorrelationMatrix, gainLines, GainPlot, WeightsPlot } from "../plots/model-plots.js";
import { duration, interval, signed, signedPercent } from "../text/format.js";

const NO_FEATURES =
  "The experiment holds no features. Promote one with `touchstone research`, or name some under `features:`.";

/** What the model's page and the report share. */
export function ModelBody({ model }: { model: ModelView }): VNode {
  const { comparison, weights, features, unit, promoted, holdout } = model;
  if (!comparison) return <Empty text={NO_FEATURES} />;
  return (
    <>
      {promoted.length > 0 && (
        <Panel title="Each promoted feature's part" note="the R² lost by refitting without it">
          <Parts model={model} comparison={comparison} />
        </Panel>
      )}
      <div class="columns">
        <div class="stack">
          <GainPanel title="Cumulative out-of-sample gain" note="in R²; UTC" comparison={comparison} />
          {holdout && (
            <GainPanel
              title="On the test split"
              note="at its latest opening; UTC"
              comparison={holdout.comparison}
            />
          )}
          <Panel title="By horizon" note="each with its own fit; 95% intervals">
            <Horizons model={model} />
          </Panel>
          <InstrumentModels comparison={comparison} />
        </div>
        <div class="stack">
          <Panel
            title="Weights"
            note={`${unit === "bps" ? "bps" : "price"} for one deviation; ${weights.length} of ${features} features have one`}
          >
            <WeightsPlot model={model} />
          </Panel>
          <Panel title="Correlations" note="before the test split">
            <CorrelationMatrix {...model.correlations} />
          </Panel>
        </div>
      </div>
    </>
  );
}

function GainPanel({
  title,
  note,
  comparison,
}: {
  title: string;
  note: string;
  comparison: Comparison;
}): VNode {
  return (
    <Panel title={title} note={note} tools={<Legend entries={gainLines(comparison)} />}>
      <GainPlot comparison={comparison} />
    </Panel>
  );
}

function Parts({
  model: { promoted, holdout },
  comparison,
}: {
  model: ModelView;
  comparison: Comparison;
}): VNode {
  return (
    <div class="scroll">
      <table class="rows">
        <thead>
          <tr>
            <th>Feature</th>
            <th class="figure">Partial IC when promoted</th>
            <th class="figure">Walk-forward</th>
            {holdout && <th class="figure">Test split</th>}
          </tr>
        </thead>
        <tbody>
          {promoted.map(({ name, passed }, i) => {
            const tested = holdout?.comparison.parts.find((part) => part.name === name);
            return (
              <tr key={name}>
                <td class="name">{name}</td>
                <td class="figure" title={interval(passed?.partial_ic.validation)}>
                  {passed ? (
                    signed(passed.partial_ic.validation?.value)
                  ) : (
                    <span class="badge pending">never validated</span>
                  )}
                </td>
                <td class="figure">
                  <LiftWithInterval lift={comparison.parts[i].lift} />
                </td>
                {holdout && (
                  <td class="figure">{tested ? <LiftWithInterval lift={tested.lift} /> : "sealed"}</td>
                )}
              </tr>
            );
          })}
        </tbody>
      </table>
    </div>
  );
}

function Horizons({ model: { horizons, promoted } }: { model: ModelView }): VNode {
  const hasLift = promoted.length > 0;
  return (
    <div class="scroll">
      <table class="rows">
        <thead>
          <tr>
            <th>Horizon</th>
            {["IC", "R²", ...(hasLift ? ["Lift"] : []), "Over the best single feature"].map((title) => (
              <th class="figure">{title}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {horizons.map(({ horizon_s, model, lift, best_single, over_best_single }) => (
            <tr key={horizon_s}>
              <th scope="row">{duration(horizon_s)}</th>
              <td class="figure" title={interval(model.correlation)}>
                {signed(model.correlation?.value)}
              </td>
              <td class="figure">{signedPercent(model.r2)}</td>
              {hasLift && (
                <td class="figure">
                  <LiftWithInterval lift={lift} />
                </td>
              )}
              <td class="figure" title={`Fold by fold: ${best_single.features.join(", ")}`}>
                <LiftWithInterval lift={over_best_single} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
