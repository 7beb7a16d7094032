import type { DataType, Expr } from "nodejs-polars";
import { pl } from "./polars.js";

interface Nested {
  /** A list's element type, or a struct's fields. */
  readonly inner: readonly unknown[];
}

/** A value as text, with lists and structs spelt as in Python. */
export function asText(value: Expr, type: DataType): Expr {
  const between = (open: string, parts: Expr, close: string): Expr =>
    pl.concatString([pl.lit(open), parts, pl.lit(close)], "", false) as Expr;
  const element = (part: Expr, partType: DataType): Expr => asText(part, partType).fillNull(pl.lit("null"));
  if (type.variant === "List" || type.variant === "FixedSizeList") {
    const [inner] = (type as unknown as Nested).inner as [DataType];
    const list = type.variant === "List" ? value : value.cast(pl.List(inner));
    return between("[", list.lst.eval(element(pl.element(), inner)).lst.join(","), "]");
  }
  if (type.variant !== "Struct") return value.cast(pl.String);
  return value.struct.jsonEncode();
}
