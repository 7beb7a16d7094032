import type { Expr } from "nodejs-polars";
import { exactInteger, pl } from "../../data/table/polars.js";
import type { CalendarDay } from "../../time/calendar-day.js";
import { TIME_COLUMN } from "./row-schema.js";

/** True for the rows whose `ts_recv` falls on that day. */
export function duringDay({ from, to }: CalendarDay): Expr {
  const time = pl.col(TIME_COLUMN).cast(pl.Int64);
  return time.gtEq(exactInteger(from)).and(time.lt(exactInteger(to)));
}
