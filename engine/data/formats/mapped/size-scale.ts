import { USUAL_SIZE_DECIMALS } from "../../records/column-mapping-schema.js";
import { type NumberStyle, POWERS_OF_TEN } from "../../table/numbers.js";
import { CellError } from "../../table/table.js";

const MAX_DECIMALS = 12;
/** Room for later sizes, and for a level's sum, to be this many times the largest seen. */
const HEADROOM = 1000;

/** The most decimals with which a size is still a whole number of units that a double holds exactly. */
const roomFor = (size: number): number => Math.floor(Math.log10(Number.MAX_SAFE_INTEGER / size));

/** How many decimals to keep: those that these sizes use, and up to eight where their magnitude allows. */
export function sizeDecimalsOf(cells: readonly string[], style: NumberStyle): number {
  let largest = 0;
  let used = 0;
  for (const cell of cells) {
    const plain = plainOrNothing(cell, style);
    largest = Math.max(largest, Math.abs(Number(plain)));
    // Digits past the twelfth are a float's noise.
    const fraction = plain.includes(".") ? Number(plain).toFixed(MAX_DECIMALS).split(".").at(1) : undefined;
    const written = plain.length - plain.indexOf(".") - 1;
    used = Math.max(used, fraction?.slice(0, written).replace(/0+$/, "").length ?? 0);
  }
  return Math.max(
    0,
    Math.min(USUAL_SIZE_DECIMALS, roomFor(largest * HEADROOM)),
    Math.min(used, roomFor(largest)),
  );
}

/** A scale of 1 keeps sizes in 32 bits, so whole sizes count halves, which a double holds just as exactly. */
export function scaleFor(decimals: number): number {
  return decimals === 0 ? 2 : POWERS_OF_TEN[decimals];
}

/** A cell that is no number is reported when its row is read, which knows the place. */
function plainOrNothing(cell: string, style: NumberStyle): string {
  try {
    return style.plain(cell);
  } catch (error) {
    if (error instanceof CellError) return "";
    throw error;
  }
}
