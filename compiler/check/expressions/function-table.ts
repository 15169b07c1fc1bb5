import { FUNCTIONS, type DatabaseFunction } from "../../schema/constructs/index.js";
import type { ColumnField, Declared } from "../../schema/schema.js";
import type { FunctionName } from "../../schema/expression.js";
import type { AggregateName, WindowFunctionName } from "../../schema/query-tree.js";

/** Functions that the checker spells with other nodes. */
export type Shorthand = "nullif" | "greatest" | "least" | "today" | "date";

/** Other databases' functions that need more than a signature to be checked. */
export type Borrowed =
  | ("if" | "concat" | "position" | "mod" | "trunc" | "random" | "grouping" | "array" | "unnest")
  | "generate_series"
  | ("extract" | "date_part" | "date_trunc" | "date_add" | "date_sub" | "datediff" | "quarter")
  | ("array_length" | "json_array_length" | "json_build_object" | "json_build_array" | "to_json");

export type Gathering = "json_agg" | "json_group_array" | "array_agg" | "json_object_agg" | "total";

/** A `function` of the schema's. */
export interface DeclaredFunction {
  readonly declared: Declared;
  readonly parameters: readonly ColumnField[];
  /** Absent where the declaration has a mistake. */
  readonly result: ColumnField | undefined;
  readonly aggregate: boolean;
}

export interface FunctionSpec {
  readonly name:
    | FunctionName
    | Shorthand
    | Borrowed
    | AggregateName
    | WindowFunctionName
    | Gathering
    | keyof typeof FUNCTIONS;
  readonly group:
    "general" | "text" | "number" | "date" | "json" | "aggregate" | "window" | "database";
  /** `?` marks an argument that may be left out, and `...` any number more. */
  readonly signature: string;
  readonly doc: string;
}

function group(name: FunctionSpec["group"], docs: Record<string, string>): FunctionSpec[] {
  return Object.entries(docs).map(([signature, doc]) => ({
    name: signature.slice(0, signature.indexOf("(")) as FunctionSpec["name"],
    group: name,
    signature,
    doc,
  }));
}

/** Every portable function. The editor and docs/queries.md show this table. */
export const portableFunctions: readonly FunctionSpec[] = [
  ...group("general", {
    "coalesce(a, b, ...)": "The first value that is not null.",
    "nullif(a, b)": "Null where the two are equal, else `a`.",
    "greatest(a, b, ...)": "The largest value, passing over nulls.",
    "least(a, b, ...)": "The smallest value, passing over nulls.",
    "if(condition, a, b)": "`a` where the condition holds, else `b`.",
    "uuid(version?)": "A new UUID of version 4, or 7.",
  }),
  ...group("text", {
    "length(value)": "The number of characters in text, bytes in `bytes`, or items in a list.",
    "lower(text)": "With A to Z in lower case. Other letters stay as they are.",
    "upper(text)": "With a to z in upper case. Other letters stay as they are.",
    "trim(text, characters?)": "Without spaces, or any of `characters`, at either end.",
    "ltrim(text, characters?)": "Without spaces, or any of `characters`, at the start.",
    "rtrim(text, characters?)": "Without spaces, or any of `characters`, at the end.",
    "substr(text, start, length?)":
      "The part from `start`, counted from 1; less than 1 counts as 1.",
    "replace(text, from, to)": "With `to` in place of each `from`.",
    "strpos(text, part)": "Where `part` first occurs, counted from 1, or else 0.",
    "position(part in text)": "As `strpos`.",
    "concat(a, ...)":
      "The values as one text. A null is skipped, but where MySQL is the only target gives null.",
    "contains(text, part)": "Whether the text has that part, or a list that item. No wildcards.",
    "starts_with(text, start)": "Whether the text starts that way. No wildcards.",
    "ends_with(text, end)": "Whether the text ends that way. No wildcards.",
  }),
  ...group("number", {
    "abs(number)": "The number without its sign.",
    "sign(number)": "-1, 0 or 1.",
    "round(number, decimals?)": "Rounded half away from zero, to a constant number of decimals.",
    "floor(number)": "The nearest whole number that is not greater.",
    "ceil(number)": "The nearest whole number that is not less.",
    "trunc(number)": "Without its decimals.",
    "mod(a, b)": "As `a % b`.",
    "random()": "A `float` from 0 up to 1; where SQLite is the only target, its own `bigint`.",
    "sqrt(number)": "The square root as a `float`; null for a negative number.",
  }),
  ...group("date", {
    "now()": "The database's current time.",
    "today()": "The current date in UTC.",
    "date(datetime)": "The date in UTC.",
    "year(date)": "The year, in UTC for a `datetime`.",
    "month(date)": "The month, from 1 to 12.",
    "day(date)": "The day of the month.",
    "weekday(date)": "The day of the week, from 1 for Monday to 7 for Sunday.",
    "hour(time)": "The hour, in UTC for a `datetime`.",
    "minute(time)": "The minute of the hour.",
    "second(time)": "The whole second of the minute.",
    "quarter(date)": "The quarter of the year, from 1 to 4.",
    "extract(part from time)":
      "A `float`: `year` to `second`, `quarter`, `dow`, `isodow`, `doy` or `epoch`.",
    "date_part(part, time)": "As `extract`.",
    "date_trunc(unit, time)":
      "The `datetime` at which that `'year'`, `'week'`, `'hour'` or the like starts.",
    "date_add(time, interval)": "As `time + interval`.",
    "date_sub(time, interval)": "As `time - interval`.",
    "datediff(to, from)": "As `days_between(from, to)`.",
    "start_of_year(date)": "The `date` on which the year starts.",
    "start_of_month(date)": "The `date` on which the month starts.",
    "add_months(date, count)":
      "That many months later, or the last day of a month that is too short.",
    "add_days(date, count)": "That many days later.",
    "add_seconds(datetime, count)": "That many whole seconds later.",
    "days_between(from, to)": "The number of days from one date to the other.",
    "seconds_between(from, to)": "The seconds from one `datetime` to the other, as a `float`.",
  }),
  ...group("json", {
    "json_get(json, path)": "The JSON at a constant path such as `'$.tags[0]'`, or null.",
    "json_text(json, path)": "The string at the path; null for anything else.",
    "json_number(json, path)": "The number at the path, as a `float`; null for anything else.",
    "json_bool(json, path)": "The boolean at the path; null for anything else.",
    "json_length(json, path)": "The length of the array at the path; null for anything else.",
    "json_array_length(json, path?)": "As `json_length`.",
    "json_build_object(key?, value?, ...)": "An object, whose members keep their types.",
    "json_build_array(value?, ...)": "An array of the values.",
    "to_json(value)": "The value as JSON. A table's name stands for its whole row.",
    "array_length(list, dimension)": "The number of items, or null where there are none.",
    "array(subquery)": "The values of a subquery as a list. PostgreSQL only.",
    "generate_series(from, to, step?)":
      "A row for each integer, or on PostgreSQL for each time. As `unnest`.",
    "unnest(list)": "A row for each item. In `from`, or on PostgreSQL in a result.",
  }),
  ...group("aggregate", {
    "count(value)": "The number of values that are not null, or with `*`, of rows.",
    "sum(number)": "The total, exact for integers and decimals; null where there are no values.",
    "avg(number)": "The mean: a decimal for decimals, else a `float`.",
    "min(value)": "The smallest value.",
    "max(value)": "The largest value.",
    "string_agg(text, separator?)":
      "The texts joined, in their own order or that of an `order by`.",
    "total(number)": "The sum as a `float`, and 0 where there are no values.",
    "json_agg(value)":
      "An array of the values, which keep their types; null where there are no rows.",
    "array_agg(value)": "As `json_agg`.",
    "json_group_array(value)": "As `json_agg`, but empty where there are no rows.",
    "json_object_agg(key, value)": "An object with a member for each row.",
    "bool_and(condition)": "Whether it holds for every row.",
    "bool_or(condition)": "Whether it holds for any row.",
  }),
  ...group("general", {
    "grouping(key, ...)": "A bit for each key, set in the rows of a `rollup` that leave it out.",
  }),
  ...group("window", {
    "row_number()": "The row's place in its partition, from 1.",
    "rank()": "The place of the first row that ties with this one.",
    "dense_rank()": "The rank, with no gaps after ties.",
    "percent_rank()": "The rank as a fraction from 0 to 1.",
    "cume_dist()": "The fraction of rows that come before this one or tie with it.",
    "ntile(buckets)": "Which of a constant number of equal buckets the row is in, from 1.",
    "lag(value, rows?, fallback?)": "The value one row, or a constant number of rows, earlier.",
    "lead(value, rows?, fallback?)": "The value one row, or a constant number of rows, later.",
    "first_value(value)": "The value in the frame's first row.",
    "last_value(value)": "The value in the frame's last row.",
    "nth_value(value, n)": "The value in the frame's row `n`, a constant counted from 1.",
  }),
];

/** Those that only some databases have, and those that are typed in the same way. */
export const databaseFunctions: readonly FunctionSpec[] = Object.entries<DatabaseFunction>(
  FUNCTIONS,
)
  .filter(([name]) => name !== "modified_date")
  .map(([name, { parameters, doc, aggregate }]) => ({
    name: name as FunctionSpec["name"],
    group: aggregate ? "aggregate" : "database",
    signature: `${name}(${parameters})`,
    doc,
  }));

/** Other databases' names for the same functions, which are accepted as they are. */
const SYNONYMS = {
  ifnull: "coalesce",
  substring: "substr",
  instr: "strpos",
  ceiling: "ceil",
  char_length: "length",
  group_concat: "string_agg",
  ...{
    character_length: "length",
    cardinality: "length",
    btrim: "trim",
    lcase: "lower",
    ucase: "upper",
  },
  ...{
    iif: "if",
    pow: "power",
    every: "bool_and",
    gen_random_uuid: "uuid",
    uuid_generate_v4: "uuid",
  },
  ...{
    curdate: "today",
    utc_timestamp: "now",
    current_timestamp: "now",
    statement_timestamp: "now",
  },
  ...{ dayofmonth: "day", stddev: "stddev_samp", variance: "var_samp", unicode: "ascii" },
  ...{
    jsonb_agg: "json_agg",
    json_arrayagg: "json_agg",
    to_jsonb: "to_json",
    row_to_json: "to_json",
  },
  ...{ jsonb_build_object: "json_build_object", json_object: "json_build_object" },
  ...{ jsonb_build_array: "json_build_array", json_array: "json_build_array" },
  ...{ jsonb_object_agg: "json_object_agg", json_objectagg: "json_object_agg" },
  ...{ jsonb_array_length: "json_array_length", json_typeof: "jsonb_typeof" },
};

function looseName(name: string): string {
  return name.toLowerCase().replaceAll("_", "");
}

const byName = new Map(
  [...portableFunctions, ...databaseFunctions].map((spec) => [looseName(spec.name), spec]),
);
for (const [synonym, name] of Object.entries(SYNONYMS)) {
  byName.set(looseName(synonym), byName.get(looseName(name))!);
}

/** Letter case and underscores do not count, so `startsWith` is `starts_with`. */
export function functionNamed(name: string): FunctionSpec | undefined {
  return byName.get(looseName(name));
}

export function arityOf({ signature }: FunctionSpec): { least: number; most: number } {
  const parameters = signature
    .slice(signature.indexOf("(") + 1, -1)
    .split(/, | from | in /)
    .filter(Boolean);
  const least = parameters.filter((name) => /^\w+$/.test(name)).length;
  return { least, most: parameters.includes("...") ? 100 : parameters.length };
}
