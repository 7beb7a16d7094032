import { firstFew } from "../../engine/text/first-few.js";
import type { Period } from "../statistics/row-chunks.js";
import type { CheckedLeg } from "./check-data.js";
import { type ActiveLeg, inTimeOrder } from "./in-time-order.js";
import type { Part } from "./part.js";
import { type ActiveMember, overlaps } from "./splits.js";

type LegsByMember = ReadonlyMap<string | undefined, readonly ActiveLeg[]>;

/** Each member's legs that have rows, in time order. An experiment that is no pool has one member, with no name. */
export function legsByMember(legs: readonly CheckedLeg[]): LegsByMember {
  const names = new Set(legs.map(({ member }) => member));
  return new Map([...names].map((name) => [name, inTimeOrder(legs.filter(({ member }) => member === name))]));
}

export function activeMemberOf(legs: readonly ActiveMember[]): ActiveMember {
  return {
    symbols: [...new Set(legs.flatMap(({ symbols }) => symbols))],
    active: legs.flatMap(({ active }) => active),
  };
}

export function untrainedWarnings(
  members: ReadonlyMap<string | undefined, readonly ActiveMember[]>,
  train: Period,
): string[] {
  const names = [...members].flatMap(([name, legs]) =>
    name === undefined || legs.some(({ active }) => active.some((open) => overlaps(open, train)))
      ? []
      : [name],
  );
  if (names.length === 0) return [];
  return [
    `The pooled figures leave out ${firstFew(names, "more instruments", 8)}, with no rows on train to be scaled on. ` +
      "Add earlier data, or list the others under `instruments:`.",
  ];
}

/** Joins parts that share any time: the first of each lot takes the others as its peers. */
export function withPeers(parts: readonly Part[], activeOf: (part: Part) => readonly Period[]): Part[] {
  const timed = parts.map((part) => {
    const active = activeOf(part);
    return { part, from: active[0].from, to: active[active.length - 1].to };
  });
  const lots: Part[][] = [];
  let end = -Infinity;
  for (const { part, from, to } of timed.sort((a, b) => a.from - b.from)) {
    // Whole seconds: files that meet may share the one that they meet in.
    if (from + 1 >= end) lots.push([]);
    lots[lots.length - 1].push(part);
    end = Math.max(end, to);
  }
  return lots.map(([first, ...peers]) => ({ ...first, peers }));
}
