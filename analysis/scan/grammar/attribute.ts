import type { Snippet } from "./snippet.js";

/** Something to know about an event, which a condition can test. */
export interface Attribute {
  /** A flag is 0 or 1. A whole number is compared as `<= n`, and a real one as `< x`. */
  readonly type: "flag" | "whole" | "real";
  /** A noun for a number, and for a flag what is true of the event. */
  readonly meaning: string;
  /** What to call the events at its low end and at its high end. */
  readonly tags: readonly [low: string, high: string];
  /** In nats: see `costOf`. */
  readonly cost: number;
  /** An expression. NaN, where the data does not tell, passes no condition. */
  readonly value: string;
  readonly needs?: Snippet;
  /** The edges that a recipe may use. Past them a module would be constant on the mock market, and so rejected. */
  readonly range?: readonly [least: number, most: number];
}

/** How to compute an attribute. */
export type Formula = Pick<Attribute, "type" | "value" | "needs">;

// Over all attributes, e^−cost adds up to about 1.
export const COMMON = 1.7;
export const PLAUSIBLE = 4;
export const UNUSUAL = 5.2;
