import type { DatetimeStorage } from "../../../schema/types.js";
import type { Call, FunctionPrinter, SqlDialect } from "../../shared/sql/dialect.js";
import { call, infix, sql, type Sql } from "../../shared/sql/fragment.js";
import { printColumn, printStoredBound } from "../../shared/sql/print-comparison.js";
import { compareWithSpan } from "../../shared/sql/print-stored-test.js";
import { castTo } from "./literals.js";

/** Turns an instant into its date and time in UTC, and the other way round. */
export function inUtc(value: Sql): Sql {
  return infix(value, "AT TIME ZONE", "'UTC'");
}

export function now(): Sql {
  return call("date_trunc", "'milliseconds'", "statement_timestamp()");
}

export function fromStorage(value: Sql, storage: DatetimeStorage): Sql {
  if (storage === "iso") return value;
  if (storage === "sqlText") return inUtc(value);
  if (storage === "epochSeconds") return call("to_timestamp", value);
  return castTo("timestamptz(3)", call("to_timestamp", infix(value, "/", "1000.0")));
}

export function toStorage(value: Sql, storage: DatetimeStorage): Sql {
  if (storage === "iso") return value;
  if (storage === "sqlText") return inUtc(value);
  const seconds = extract("EPOCH", inUtc(value));
  return castTo(
    "bigint",
    storage === "epochMillis" ? infix(seconds, "*", 1000) : call("floor", seconds),
  );
}

/** Beside a fraction of a second, a column of whole ones would be cast, and lose its index. */
export const compareStored: SqlDialect["compareStored"] = (column, operator, bound, printer) => {
  const seconds = printStoredBound(bound, "epochSeconds", printer);
  const whole = (rounding: string): Sql => castTo("bigint", call(rounding, seconds));
  return compareWithSpan(printColumn(column, printer), operator, whole("ceil"), whole("floor"));
};

function extract(field: string, value: Sql): Sql {
  return sql(`extract(${field} FROM ${value.text})`);
}

function isInstant({ operands }: Call): boolean {
  return operands[0]?.type.kind === "datetime";
}

function part(field: string): FunctionPrinter {
  return ([value], node) => {
    const number = extract(field, isInstant(node) ? inUtc(value) : value);
    return castTo("integer", field === "SECOND" ? call("floor", number) : number);
  };
}

function startOf(unit: string): FunctionPrinter {
  return ([date]) => castTo("date", call("date_trunc", `'${unit}'`, castTo("timestamp", date)));
}

function add(unit: string): FunctionPrinter {
  return ([value, count], node) => {
    const shift = infix(count, "*", `INTERVAL '1 ${unit}'`);
    return isInstant(node)
      ? inUtc(infix(inUtc(value), "+", shift))
      : castTo("date", infix(value, "+", shift));
  };
}

export const dateFunctions = {
  now,
  year: part("YEAR"),
  month: part("MONTH"),
  day: part("DAY"),
  hour: part("HOUR"),
  minute: part("MINUTE"),
  second: part("SECOND"),
  weekday: part("ISODOW"),
  start_of_year: startOf("year"),
  start_of_month: startOf("month"),
  add_months: add("month"),
  add_days: add("day"),
  add_seconds: add("second"),
  days_between: ([from, to]) => infix(to, "-", from),
  seconds_between: ([from, to]) => castTo("float8", extract("EPOCH", infix(to, "-", from))),
} satisfies Record<string, FunctionPrinter>;
