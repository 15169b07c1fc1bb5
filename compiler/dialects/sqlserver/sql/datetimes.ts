import type { DatetimeStorage } from "../../../schema/types.js";
import { call, castTo, infix, type Part, type Sql } from "../../shared/sql/fragment.js";

const EPOCH = "CONVERT(datetime2(3), '1970-01-01', 121)";
const A_MONDAY = "CONVERT(date, '0001-01-01', 121)";

export function now(): Sql {
  return castTo("datetime2(3)", "SYSUTCDATETIME()");
}

/** DATEADD counts in 32 bits, so whole days go first. */
function addSmall(unit: "second" | "millisecond", count: Sql, instant: Part): Sql {
  const perDay = unit === "second" ? 86_400 : 86_400_000;
  const days = add("day", infix(count, "/", perDay), instant);
  return add(unit, infix(count, "%", perDay), days);
}

function add(unit: string, count: Sql, value: Part): Sql {
  return call("DATEADD", unit, /^-?\d+$/.test(count.text) ? count : castTo("int", count), value);
}

export function fromStorage(value: Sql, storage: DatetimeStorage): Sql {
  if (storage === "iso" || storage === "sqlText") return value;
  return addSmall(storage === "epochSeconds" ? "second" : "millisecond", value, EPOCH);
}

export function toStorage(value: Sql, storage: DatetimeStorage): Sql {
  if (storage === "iso" || storage === "sqlText") return value;
  return call("DATEDIFF_BIG", storage === "epochSeconds" ? "second" : "millisecond", EPOCH, value);
}

const part = (unit: string) => (value: Sql) => call("DATEPART", unit, value);

export const dateFunctions = {
  now,
  year: part("year"),
  month: part("month"),
  day: part("day"),
  hour: part("hour"),
  minute: part("minute"),
  second: part("second"),
  // DATEPART's weekday depends on the session's language.
  weekday: (value) => infix(infix(call("DATEDIFF", "day", A_MONDAY, value), "%", 7), "+", 1),
  start_of_year: (value) => call("DATEFROMPARTS", call("YEAR", value), 1, 1),
  start_of_month: (value) => call("DATEFROMPARTS", call("YEAR", value), call("MONTH", value), 1),
  add_months: (value, count) => add("month", count, value),
  add_days: (value, count) => add("day", count, value),
  add_seconds: (value, count) => addSmall("second", count, value),
  days_between: (from, to) => call("DATEDIFF", "day", from, to),
  seconds_between: (from, to) => infix(call("DATEDIFF_BIG", "millisecond", from, to), "/", "1e3"),
} satisfies Record<string, (first: Sql, second: Sql) => Sql>;
