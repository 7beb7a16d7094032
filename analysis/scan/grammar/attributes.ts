import type { Attribute } from "./attribute.js";
import { BOOK_ATTRIBUTES } from "./book-attributes.js";
import { ORDER_ATTRIBUTES } from "./order-attributes.js";
import { SEQUENCE_ATTRIBUTES } from "./sequence-attributes.js";
import { namesOf } from "./snippet.js";

const attributes = { ...ORDER_ATTRIBUTES, ...SEQUENCE_ATTRIBUTES, ...BOOK_ATTRIBUTES };

export type AttributeName = keyof typeof attributes;
export const ATTRIBUTES: Readonly<Record<AttributeName, Attribute>> = attributes;
export const ATTRIBUTE_NAMES = namesOf(ATTRIBUTES);
