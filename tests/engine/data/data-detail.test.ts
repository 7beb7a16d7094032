import { describe, expect, it } from "vitest";
import { FULL_DETAIL, needsMoreThan } from "../../../engine/data/records/data-detail.js";

const LEVELS = { ...FULL_DETAIL, orders: false };
const QUOTES_AT_TRADES = { ...LEVELS, flow: false };

describe("a module that declares its actions", () => {
  it.each([
    ['actions: ["add", "modify"], create() {}', false, true],
    ['actions: ["fill", "trade"], create() {}', false, false],
    ['actions: ["modify", "fill"], create() {}', true, true],
    ['actions: ["cancel", "fill"], create() { event.action === "fill" }', true, true],
  ])("needs only what one of them does: %s", (code, lacksOnLevels, lacksOnQuotes) => {
    const feature = { module: { code }, inputs: {} };
    expect(needsMoreThan(LEVELS, feature)).toBe(lacksOnLevels);
    expect(needsMoreThan(QUOTES_AT_TRADES, feature)).toBe(lacksOnQuotes);
  });
});
