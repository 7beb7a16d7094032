import type { VNode } from "preact";
import type { Simulations } from "../../market/simulated.js";
import type { ModelView } from "../../model/model-view.js";
import { useDataset } from "../parts/dataset-picker.js";
import { Await, Empty, Warnings } from "../parts/frame.js";
import { LiftHeadline } from "../parts/lift.js";
import { pathOf, useLive } from "../state/server.js";
import { ModelBody } from "./model-body.js";
import { ModelTrading } from "./trading.js";

export function ModelPage(): VNode {
  const { id, picker } = useDataset();
  const model = useLive<ModelView>(id ? pathOf("model", { dataset: id }) : undefined);
  // It replays the book, so it waits its turn.
  const trading = useLive<Simulations>(
    id && model.value ? pathOf("model/trading", { dataset: id }) : undefined,
  );
  if (id === null)
    return (
      <Empty text="There is no data to fit on. Put an experiment under `experiments/`, or run research." />
    );
  return (
    <>
      <header class="title">
        <h1>Model</h1>
        <span class="note">
          of the features held now, as <code>touchstone forecast</code> fits it
        </span>
        <div class="actions">{picker}</div>
      </header>
      <Await loaded={model} doing="Fitting the model">
        {(value) => (
          <>
            <LiftHeadline view={value} />
            <Warnings texts={value.warnings} />
            <ModelBody model={value} />
            <Await loaded={trading} doing="Trading it">
              {(simulations) => <ModelTrading {...simulations} />}
            </Await>
          </>
        )}
      </Await>
    </>
  );
}
