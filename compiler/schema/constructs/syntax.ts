/** For messages: what the construct is called, and what to write where a target lacks it. */
export interface Wording {
  readonly what: string;
  readonly instead?: string;
}

function entry(what: string, instead?: string): Wording {
  return instead === undefined ? { what } : { what, instead };
}

const JSON_PARTS = "Compare a part, with `json_text`, `json_number` or `json_bool`.";
const PATTERNS = "Write `like`, `contains` or `starts_with`.";

export const OPERATORS = {
  "->": entry("`->`", "Write `json_get` with a path."),
  "->>": entry("`->>`", "Write `json_text` with a path."),
  "untyped ->>": entry("`->>` that gives a value of any type"),
  "computed ->": entry("`->` with a computed key", "Write the key out."),
  "computed ->>": entry("`->>` with a computed key", "Write the key out."),
  "#>": entry("`#>` with a computed path", "Write the path out."),
  "#>>": entry("`#>>` with a computed path", "Write the path out."),
  "@>": entry("`@>` and `<@` on JSON", JSON_PARTS),
  "?": entry("`?`", "Write `json_get(...) is not null`."),
  "?|": entry("`?|`", "Write `json_get(...) is not null` for each key."),
  "?&": entry("`?&`", "Write `json_get(...) is not null` for each key."),
  "joined documents": entry("`||` on JSON or lists", "Join them in the program."),
  "document without": entry("`-` on JSON", "Remove the key in the program."),
  "list contains": entry("`@>` and `<@` on lists", "Write `item in list`."),
  "lists overlap": entry("`&&`", "Write `item in list`."),
  "list item at": entry("`[]` on a list", "Join `unnest(list) with ordinality`."),
  "list of": entry("an array of computed values", "Write `json_array(...)`, or `in (...)`."),
  "list of rows": entry("`array(select ...)`", "Write `array_agg` in the subquery."),
  "any of list": entry("this comparison with `any` or `all` of a list", "Join `unnest(list)`."),
  "~": entry("`~`", PATTERNS),
  "~*": entry("`~*`", "Write `ilike`."),
  regexp: entry("`regexp`", PATTERNS),
  "similar to": entry("`similar to`", PATTERNS),
  glob: entry("`glob`", PATTERNS),
  "caseless like": entry("a `like` that ignores the case of A to Z"),
  collate: entry("`collate` in a query", "Give the field `@collate`, or write `lower`."),
  "&": entry("`&`"),
  "|": entry("`|`"),
  "<<": entry("`<<`", "Multiply by a power of 2."),
  ">>": entry("`>>`", "Divide by a power of 2."),
  "^": entry("`^` for a power", "Write `power(a, b)`."),
  "%": entry("`%` on decimals", "Cast both sides to integers."),
  "local time": entry("`at time zone` other than UTC", "Add the offset with `add_seconds`."),
  "from local time": entry("`at time zone` other than UTC", "Add the offset with `add_seconds`."),
} satisfies Record<string, Wording>;

export const VALUES = {
  "strict cast": entry(
    "this `::`",
    "Write `cast`, after `round` for a number or `to_char` for a time.",
  ),
  "lenient cast": entry("this cast", "Convert the value in the program."),
  "plus text interval": entry("an interval in computed text", "Write `:n * interval '1 day'`."),
  "fine date arithmetic": entry(
    "date arithmetic with fractions, or on a `datetime(6)`",
    "Count in whole units, and write `cast(... as datetime)` to drop the microseconds.",
  ),
  "part of age": entry("`age`", "Write `days_between` or `seconds_between`."),
  "truncated date": entry("this unit of `date_trunc`", "Write a unit from `second` to `year`."),
  "part of date": entry("this part of a date", "Write one from `second` to `year`."),
  "substring by pattern": entry("`substring` with a pattern", "Write `strpos` and `substr`."),
  "substring from end": entry("a negative start of `substr`", "Write `right(text, count)`."),
  "concat without nulls": entry(
    "the same answer as the others to `concat` of a null",
    "Write `coalesce(value, '')`, or `||`.",
  ),
  "concat of nulls": entry("a `concat` that gives null"),
  "random integer": entry("a `random()` that gives an integer"),
  "json object": entry("building JSON", "Select the values, and nest them in the program."),
  "json array": entry("building JSON", "Select the values, and nest them in the program."),
  "json value": entry("building JSON", "Select the values, and nest them in the program."),
  "json rows": entry("gathering rows into an array", "Use the result form `group`."),
  "json pairs": entry("gathering rows into an object", "Use the result form `map`."),
  "list rows": entry("gathering rows into a list"),
  "declared call": entry("a declared function"),
} satisfies Record<string, Wording>;

export const TABLES = {
  unnest: entry("`unnest`", "Write `item in list`."),
  "unnest item": entry("`unnest`", "Write `item in list`."),
  "unnest place": entry("`with ordinality`", "Write `row_number() over (...)`."),
  "unnest several": entry("`unnest` of several lists", "Join them `with ordinality`."),
  "unnest in result": entry("a function of many rows in a result", "Move it into `from`."),
  "series in result": entry("a function of many rows in a result", "Move it into `from`."),
  series: entry("`generate_series`", "Write a recursive common table."),
  "series of times": entry("`generate_series` of times", "Add a series of days to a date."),
  "json elements": entry("`jsonb_array_elements`", "Keep the items in a list, for `unnest`."),
  "json members": entry("`jsonb_each`", "Read the members with `json_get`."),
  "untyped text": entry("text as a time"),
  "untyped column": entry("`json_each` of any value"),
  "json children": entry("`json_each` of any value", "Keep the items in a list, for `unnest`."),
} satisfies Record<string, Wording>;

export const CLAUSES = {
  lateral: entry("`lateral`", "Write a subquery for each column, or join on `row_number()`."),
  "distinct on": entry("`distinct on` with window functions", "Work those out in a subquery."),
  "grouping sets": entry("this use of grouping sets", "Write a `union all` of each grouping."),
  "returning joined": entry("another table's fields in `returning`"),
  materialized: entry("`materialized`"),
  locking: entry("`for update` and `for share`"),
  "locking some tables": entry("`for update of`", "Leave out `of`, to lock in every table."),
  "write in with": entry("a write in `with`", "Write separate statements, parted by `;`."),
  "ordered recursion": entry(
    "`order by` or `limit` in a recursion",
    "Sort the query that reads it, by a depth or a path.",
  ),
  "or ignore": entry("`update or ignore`", "Leave such rows out with `where not exists`."),
  "or replace": entry("`or replace`", "Write `on conflict (...) do update`."),
  "conflict on formula": entry("`on conflict` over an expression", "Index a computed field."),
} satisfies Record<string, Wording>;

/** What some databases let pass. Where a target does not, it is the usual error. */
export const LENIENCIES = {
  "numbers as conditions": entry("a number as a condition, and a condition as a number"),
  "numbers as text": entry("numbers and text in place of each other"),
  "long quotient": entry("a quotient of 16 decimals"),
  "wide integer": entry("an `integer` of 64 bits"),
  "comparing documents": entry("comparing JSON and lists"),
  "ungrouped columns": entry("a field that `group by` or `distinct` does not settle"),
  "join without condition": entry("a join with no condition"),
  "unmarked recursion": entry("a recursion with no `recursive`"),
  rowid: entry("`rowid`"),
  "aliases in where": entry("a result's name in `where`"),
  "negative limit": entry("`limit -1`"),
} satisfies Record<string, Wording>;

/**
 * Where a database gives another answer than a query does, to the same words. A statement that was
 * written for that database gets a warning.
 */
export const DIFFERENCES = {
  "exact quotient": entry("`/` of integers truncates", "Multiply by `1.0` first, or write `div`."),
  "decimal total": entry("`/` of this sum truncates", "Multiply by `1.0` first."),
  "rounding cast": entry("a `cast` to an integer truncates", "Write `round` or `trunc` inside it."),
  "cast of a prefix": entry(
    "a `cast` of text that is no integer gives null",
    "Check that the text is always an integer.",
  ),
  "own text of a time": entry(
    "a time becomes text as `2026-01-31T10:00:00.000Z`",
    "Write `to_char` with a format.",
  ),
  "length in bytes": entry("`length` counts characters", "Write `char_length` or `octet_length`."),
  "weekday from 0": entry("Monday's `weekday` is 1", "Write `extract(isodow from ...)`."),
  "extreme of a null": entry(
    "`greatest` and `least` pass over nulls",
    "Write `max(a, b)` or `min(a, b)`.",
  ),
  "loose intersect": entry(
    "`intersect` binds tighter than `union` and `except`",
    "Add parentheses.",
  ),
} satisfies Record<string, Wording>;
