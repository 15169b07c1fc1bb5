import { isMicroseconds } from "../../../schema/describe-type.js";
import type { DatetimeStorage, ValueType } from "../../../schema/types.js";
import type { Call, FunctionPrinter } from "../../shared/sql/dialect.js";
import {
  call,
  castTo,
  concatenate,
  infix,
  type Part,
  type Sql,
} from "../../shared/sql/fragment.js";
import { microsecondSqlText, microsecondText } from "./microseconds.js";

const ISO = "'%Y-%m-%dT%H:%M:%fZ'";
export const SQL_TEXT = "'%Y-%m-%d %H:%M:%f'";
const EPOCH_JULIAN_DAY = "2440587.5";

export function now(): Sql {
  return call("strftime", ISO, "'now'");
}

export function fromStorage(value: Sql, storage: DatetimeStorage, type?: ValueType): Sql {
  if (storage === "iso") return value;
  if (type && isMicroseconds(type)) return microsecondText(value);
  if (storage === "sqlText") return call("strftime", ISO, value);
  const seconds = storage === "epochMillis" ? infix(value, "/", "1000.0") : value;
  return call("strftime", ISO, seconds, "'unixepoch'");
}

export function toStorage(value: Sql, storage: DatetimeStorage, type?: ValueType): Sql {
  switch (storage) {
    case "iso":
      return value;
    case "sqlText":
      if (type && isMicroseconds(type)) return microsecondSqlText(value);
      return call("replace", call("strftime", SQL_TEXT, value), "'.000'", "''");
    case "epochMillis":
      return epochMillis(value);
    case "epochSeconds":
      return castTo("INTEGER", call("strftime", "'%s'", value));
  }
}

/** `unixepoch` would do, but the SQLite in many tools is too old for its milliseconds. */
export function epochMillis(value: Part): Sql {
  const days = infix(call("julianday", value), "-", EPOCH_JULIAN_DAY);
  return castTo("INTEGER", call("round", infix(days, "*", 86_400_000)));
}

function isKind({ operands }: Call, kind: string): boolean {
  return operands[0]?.type.kind === kind;
}

/** `start` is the place in an ISO text, where the time begins at 12. */
function part(start: number, length: number): FunctionPrinter {
  return ([value], node) =>
    castTo("INTEGER", call("substr", value, isKind(node, "time") ? start - 11 : start, length));
}

function add(unit: string): FunctionPrinter {
  return ([value, count], node) => {
    const shift = concatenate(count, `' ${unit}'`);
    return isKind(node, "date") ? call("date", value, shift) : call("strftime", ISO, value, shift);
  };
}

export const dateFunctions = {
  now,
  year: part(1, 4),
  month: part(6, 2),
  day: part(9, 2),
  hour: part(12, 2),
  minute: part(15, 2),
  second: part(18, 2),
  weekday: ([date]) => infix(infix(infix(call("strftime", "'%w'", date), "+", 6), "%", 7), "+", 1),
  start_of_year: ([date]) => call("date", date, "'start of year'"),
  start_of_month: ([date]) => call("date", date, "'start of month'"),
  add_days: add("days"),
  add_seconds: add("seconds"),
  add_months([value, count]) {
    // SQLite runs 31 February on into March, so stop at the month's last day.
    const date = call("substr", value, 1, 10);
    const shifted = call("date", date, concatenate(count, "' months'"));
    const nextMonth = concatenate(infix(count, "+", 1), "' months'");
    const lastDay = call("date", date, "'start of month'", nextMonth, "'-1 day'");
    return concatenate(call("min", shifted, lastDay), call("substr", value, 11));
  },
  days_between: ([from, to]) =>
    castTo("INTEGER", infix(call("julianday", to), "-", call("julianday", from))),
  seconds_between: ([from, to]) =>
    infix(infix(epochMillis(to), "-", epochMillis(from)), "/", "1000.0"),
} satisfies Record<string, FunctionPrinter>;
