import type { DatetimeStorage } from "../../../schema/types.js";
import type { FunctionPrinter } from "../../shared/sql/dialect.js";
import { atom, call, infix, sql, type Part, type Sql } from "../../shared/sql/fragment.js";

const EPOCH = "TIMESTAMP '1970-01-01 00:00:00.000'";

export function now(): Sql {
  return call("utc_timestamp", 3);
}

function shifted(value: Part, count: Part, unit: string): Sql {
  return call("date_add", value, `INTERVAL ${atom(count)} ${unit}`);
}

function millisBetween(from: Part, to: Part): Sql {
  return infix(call("timestampdiff", "MICROSECOND", from, to), "DIV", 1000);
}

/** `from_unixtime` would follow the session's zone, and knows no time before 1970. */
export function fromStorage(value: Sql, storage: DatetimeStorage): Sql {
  if (storage === "iso" || storage === "sqlText") return value;
  return shifted(EPOCH, storage === "epochMillis" ? infix(value, "*", "0.001") : value, "SECOND");
}

export function toStorage(value: Sql, storage: DatetimeStorage): Sql {
  if (storage === "iso" || storage === "sqlText") return value;
  const millis = millisBetween(EPOCH, value);
  return storage === "epochMillis" ? millis : call("floor", infix(millis, "*", "0.001"));
}

const part: FunctionPrinter = ([value], { name }) =>
  // YEAR() has a type of its own on MySQL, with which arithmetic is unsigned.
  sql(`extract(${name.toUpperCase()} FROM ${value.text})`);

function startOf(dayOf: string): FunctionPrinter {
  return ([date]) => shifted(date, infix(1, "-", call(dayOf, date)), "DAY");
}

function add(unit: string): FunctionPrinter {
  return ([value, count]) => shifted(value, count, unit);
}

export const dateFunctions = {
  now,
  year: part,
  month: part,
  day: part,
  hour: part,
  minute: part,
  second: part,
  weekday: ([date]) => infix(call("weekday", date), "+", 1),
  start_of_year: startOf("dayofyear"),
  start_of_month: startOf("dayofmonth"),
  add_months: add("MONTH"),
  add_days: add("DAY"),
  add_seconds: add("SECOND"),
  days_between: ([from, to]) => call("datediff", to, from),
  seconds_between: ([from, to]) => infix(millisBetween(from, to), "/", "1e3"),
} satisfies Record<string, FunctionPrinter>;
