import { InputError } from "../../../errors.js";
import type { ColumnMapping } from "../../records/column-mapping-schema.js";
import { columnKey, findColumn } from "../../table/table.js";

export type Role =
  "time" | "action" | "side" | "price" | "size" | "order_id" | "symbol" | "trade_id" | "count";
export const LEVEL_ROLES = [
  "bids",
  "asks",
  "bid_price",
  "bid_size",
  "bid_count",
  "ask_price",
  "ask_size",
  "ask_count",
] as const;
type LevelRole = (typeof LEVEL_ROLES)[number];

const MAX_LISTED = 40;
/** Without these keys, a table is taken to hold orders. */
const OTHER_LAYOUTS =
  " If the rows are price levels, set `columns.layout: levels`; if each is a whole book, name its columns with `bid_price`, `bid_size`, `ask_price` and `ask_size`.";

/** Finds in a header the columns that a mapping names. -1 is a column that the table lacks. */
export class ColumnFinder {
  /** Every column found so far. */
  readonly used: number[] = [];
  readonly #file: string;
  readonly #header: readonly string[];
  readonly #mapping: ColumnMapping;

  constructor(file: string, header: readonly string[], mapping: ColumnMapping) {
    this.#file = file;
    this.#header = header;
    this.#mapping = mapping;
  }

  required(role: Role): number {
    return this.#require(role, this.#mapping[role] ?? role);
  }

  /** It may be absent only if the mapping leaves it at its default. */
  optional(role: Role): number {
    const wanted = this.#mapping[role] ?? role;
    return wanted === role ? this.#find(role) : this.#require(role, wanted);
  }

  /** A column that is known by its usual name alone. */
  called(name: string): number {
    return this.#find(name);
  }

  /** Only a column that the mapping names. */
  named(role: Role): number {
    return this.#mapping[role] === undefined ? -1 : this.required(role);
  }

  /** The columns of one field of each level. Empty if neither the mapping nor a column of the key's name has it. */
  levels(role: LevelRole): number[] {
    const wanted = this.#mapping[role];
    if (Array.isArray(wanted)) return wanted.map((one) => this.#require(role, one));
    if (wanted === undefined) return this.#find(role) < 0 ? this.#numbered(`${role}_#`) : [this.#find(role)];
    const numbered = typeof wanted === "string" ? this.#numbered(wanted) : [];
    return numbered.length > 0 ? numbered : [this.#require(role, wanted)];
  }

  missing(role: Role | LevelRole, wanted: string | number = role): InputError {
    const { layout } = this.#mapping;
    const key = layout === "trades" ? `columns.trades.${role}` : `columns.${role}`;
    const mayBeLevels = layout === undefined && wanted === role && ["action", "order_id"].includes(role);
    return new InputError(
      `${this.#file} has no column "${wanted}". Set \`${key}\` to one of: ${this.#header.slice(0, MAX_LISTED).join(", ")}.${mayBeLevels ? OTHER_LAYOUTS : ""}`,
    );
  }

  #require(role: Role | LevelRole, wanted: string | number): number {
    const column = this.#find(wanted);
    if (column < 0) throw this.missing(role, wanted);
    return column;
  }

  #find(wanted: string | number): number {
    const column = typeof wanted === "number" ? wanted - 1 : findColumn(this.#header, wanted, this.#file);
    if (column < 0 || column >= this.#header.length) return -1;
    this.used.push(column);
    return column;
  }

  #numbered(pattern: string): number[] {
    const found = this.#header
      .map((name, column) => ({ name, column, level: levelIn(name, pattern) }))
      .filter(({ level }) => level >= 0)
      .sort((a, b) => a.level - b.level);
    const twin = found.find(({ level }, index) => level === found[index - 1]?.level);
    if (twin)
      throw new InputError(`${this.#file} has the column ${twin.name.trim()} twice. Remove or rename one.`);
    this.used.push(...found.map(({ column }) => column));
    return found.map(({ column }) => column);
  }
}

/** The keys of the columns whose cells may be lists. */
export function listColumnsOf(mapping: ColumnMapping): string[] {
  return LEVEL_ROLES.flatMap((role) => mapping[role] ?? role).map((name) => columnKey(String(name)));
}

/** The number that `#` stands for in a column's name, or -1. Case and punctuation are ignored. */
export function levelIn(name: string, pattern: string): number {
  if (!pattern.includes("#")) return -1;
  const [before, after] = pattern.split("#").map(columnKey);
  const key = columnKey(name);
  const digits = key.slice(before.length, key.length - after.length);
  return key.startsWith(before) && key.endsWith(after) && /^\d+$/.test(digits) ? Number(digits) : -1;
}
