import type { Attribute } from "./attributes/attribute.js";
import { OF_BOOK } from "./attributes/of-book.js";
import { OF_ORDER } from "./attributes/of-order.js";
import { OF_SEQUENCE } from "./attributes/of-sequence.js";
import { namesOf } from "./snippet.js";

const attributes = { ...OF_ORDER, ...OF_SEQUENCE, ...OF_BOOK };

export type AttributeName = keyof typeof attributes;
export const ATTRIBUTES: Readonly<Record<AttributeName, Attribute>> = attributes;
export const ATTRIBUTE_NAMES = namesOf(ATTRIBUTES);
