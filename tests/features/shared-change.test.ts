import { describe, expect, it } from "vitest";
import { bindFeature } from "../../engine/registry/bind-feature.js";
import { loadModule } from "../../engine/registry/load-module.js";
import { executor, replay } from "./library.js";
import { ScriptedMarket } from "./scripted-market.js";

async function cancelled(id: string, actions: string, update: string) {
  const source = `import { defineFeature, OrderChange } from "touchstone/feature";
    export default defineFeature({ id: "${id}", hypothesis: "A test.", ${actions} create() {
      const change = new OrderChange();
      let total = 0;
      return { onEvent(event) { ${update}; total += change.cancelled; }, value: () => total };
    } });`;
  return { name: id, feature: bindFeature(await loadModule(source, executor), {}, () => undefined) };
}

const ONLY_CANCELS = 'actions: ["cancel"],';
const declared = await cancelled("declared", ONLY_CANCELS, "change.update(event)");

/** An order of 6 is filled, and one of 10 is cancelled. */
async function totalsOf(...columns: (typeof declared)[]) {
  const market = new ScriptedMarket().at(1).take("b1", 6).at(2).cancel("b3").at(3);
  const { features } = await replay(market.stream(), columns, 1);
  return columns.map(({ name }) => features[name].at(-1));
}

describe("OrderChange in a feature that declares its actions", () => {
  it("tells a fill's removal from a cancellation without being shown the fill", async () => {
    expect(await totalsOf(declared)).toEqual([10]);
  });

  it("leaves a feature that declares none with only the events that it passes", async () => {
    const own = await cancelled("own", "", 'if (event.action !== "cancel") return; change.update(event)');
    expect(await totalsOf(own, declared)).toEqual([16, 10]);
  });

  it("keeps a made-up event to the feature that made it", async () => {
    const fill = '{ action: "fill", size: 3, time: event.time, orderNumber: event.orderNumber }';
    const cancel = '{ action: "cancel", size: 4, time: event.time, orderNumber: event.orderNumber }';
    const forger = await cancelled(
      "forger",
      ONLY_CANCELS,
      `change.update(${fill}); change.update(${cancel})`,
    );
    expect(await totalsOf(forger, declared)).toEqual([2, 10]);
  });

  it("cannot be rewritten for the other features", async () => {
    const vandal = await cancelled("vandal", ONLY_CANCELS, "OrderChange.prototype.update = () => {}");
    await expect(totalsOf(vandal, declared)).rejects.toThrow(/^vandal: TypeError/);
  });
});
