/** `any` takes each value as it is, and `int` is one of 32 bits. */
export type Takes =
  "text" | "int" | "float" | "bytes" | "json" | "datetime" | "any" | "texts" | "list" | "item";

/** `same` is the type of the first argument. With `?` it can be null though no argument is. */
type Gives =
  | "string"
  | "int"
  | "long"
  | "float"
  | "bool"
  | "bytes"
  | "json"
  | "date"
  | "datetime"
  | "texts"
  | "same";

export interface DatabaseFunction {
  /** `?` marks an argument that may be left out, and `...` any number more of the last kind. */
  readonly parameters: string;
  readonly takes: readonly Takes[];
  readonly gives: Gives | `${Gives}?` | `${Gives}!`;
  readonly doc: string;
  readonly instead?: string;
  /** The value of the last argument, where that is left out. */
  readonly fallback?: string;
  /** Each call may give another value. */
  readonly varies?: true;
  /** Its value has no fixed type, and takes that of whatever it meets. */
  readonly untyped?: true;
  readonly aggregate?: true;
}

function entry(
  parameters: string,
  takes: readonly Takes[],
  gives: DatabaseFunction["gives"],
  doc: string,
  more?: Partial<DatabaseFunction>,
): DatabaseFunction {
  return { parameters, takes, gives, doc, ...more };
}

const ofFloat = (doc: string, gives: "float" | "float?" = "float"): DatabaseFunction =>
  entry("number", ["float"], gives, doc);
const spread = (doc: string): DatabaseFunction =>
  entry("number", ["float"], "float?", doc, { aggregate: true });
const ofTime = (gives: "string?" | "float?" | "long?", doc: string): DatabaseFunction =>
  entry("time?, ...", ["any"], gives, doc, {
    instead: "Write `now()`, `date_trunc` and `+ interval '1 day'`.",
    ...(gives === "string?" && { untyped: true }),
  });
const changing = (doc: string): DatabaseFunction =>
  entry("json, path, ...", ["any"], "json?", doc, { instead: "Change it in the program." });
const PADDING = ["text", "int", "text"] as const;
const FORMATS = { instead: "Use only the year, month, day, hour, minute and second, in digits." };

/** The functions that are typed by their signature alone, and spelled by each dialect that can. */
export const FUNCTIONS = {
  left: entry(
    "text, count",
    ["text", "int"],
    "string",
    "The first characters; all but the last for a negative count.",
  ),
  right: entry(
    "text, count",
    ["text", "int"],
    "string",
    "The last characters; all but the first for a negative count.",
  ),
  lpad: entry(
    "text, length, fill?",
    PADDING,
    "string",
    "Filled at its start, or cut, to that length.",
    { fallback: " " },
  ),
  rpad: entry(
    "text, length, fill?",
    PADDING,
    "string",
    "Filled at its end, or cut, to that length.",
    { fallback: " " },
  ),
  repeat: entry("text, count", ["text", "int"], "string", "The text that many times."),
  concat_ws: entry(
    "separator, text, ...",
    ["text"],
    "string",
    "The texts that are not null, joined.",
  ),
  octet_length: entry("value", ["any"], "int", "The number of bytes."),
  reverse: entry("text", ["text"], "string", "The characters in reverse order."),
  md5: entry("text", ["text"], "string", "The MD5 hash, in hexadecimal."),
  chr: entry("code", ["int"], "string", "The character with that code point."),
  ascii: entry("text", ["text"], "int", "The code point of the first character."),
  initcap: entry("text", ["text"], "string", "With a capital at the start of each word."),
  translate: entry(
    "text, from, to",
    ["text"],
    "string",
    "With each character of `from` exchanged.",
    { instead: "Nest `replace`." },
  ),
  split_part: entry(
    "text, separator, n",
    ["text", "text", "int"],
    "string",
    "Part `n`, counted from 1.",
    { instead: "Write `strpos` and `substr`." },
  ),
  substring_index: entry(
    "text, separator, n",
    ["text", "text", "int"],
    "string",
    "The first `n` parts.",
    { instead: "Write `strpos` and `substr`." },
  ),
  regexp_replace: entry(
    "text, pattern, with, flags?",
    ["text"],
    "string",
    "With the first match replaced, or under the flag `g`, all.",
    { instead: "Write `replace`." },
  ),
  hex: entry("value", ["any"], "string", "The bytes in hexadecimal capitals."),
  unhex: entry("text", ["text"], "bytes?", "The bytes that hexadecimal digits stand for."),
  encode: entry("bytes, format", ["bytes", "text"], "string", "The bytes as `hex` or `base64`."),
  decode: entry("text, format", ["text"], "bytes", "The reverse of `encode`."),
  printf: entry("format, ...", ["text", "any"], "string?", "The values, formatted as in C.", {
    instead: "Write `||` and `lpad`.",
  }),
  typeof: entry("value", ["any"], "string!", "The storage class of the value."),

  power: entry(
    "base, exponent",
    ["float"],
    "float?",
    "The power; null where it is no real number.",
  ),
  exp: ofFloat("The power of e."),
  ln: ofFloat("The natural logarithm; null unless the number is positive.", "float?"),
  log10: ofFloat("The logarithm to base 10; null unless the number is positive.", "float?"),
  log: entry("number", ["float"], "float?", "As `log10`.", { instead: "Write `ln` or `log10`." }),
  sin: ofFloat("The sine of an angle in radians."),
  cos: ofFloat("The cosine."),
  tan: ofFloat("The tangent."),
  asin: ofFloat("The inverse sine; null outside -1 to 1.", "float?"),
  acos: ofFloat("The inverse cosine; null outside -1 to 1.", "float?"),
  atan: ofFloat("The inverse tangent."),
  atan2: entry("y, x", ["float"], "float", "The angle of a point."),
  degrees: ofFloat("Radians as degrees."),
  radians: ofFloat("Degrees as radians."),
  pi: entry("", [], "float", "The number π."),
  rand: entry("", [], "float", "A random number from 0 up to 1.", { varies: true }),

  to_char: entry(
    "value, format",
    ["any", "text"],
    "string?",
    "A time or number as text, such as by `'YYYY-MM'`.",
    FORMATS,
  ),
  date_format: entry(
    "time, format",
    ["datetime", "text"],
    "string?",
    "A time as text, such as by `'%Y-%m'`.",
    FORMATS,
  ),
  strftime: entry(
    "format, ...",
    ["text", "any"],
    "string?",
    "A time as text, such as by `'%Y-%m'`, after any modifiers.",
    { ...FORMATS, untyped: true },
  ),
  datetime: ofTime("string?", "The date and time, after modifiers such as `'-1 day'`."),
  modified_date: ofTime("string?", "The date, after modifiers."),
  time: ofTime("string?", "The time of day, after modifiers."),
  julianday: ofTime("float?", "The days since the start of the Julian period."),
  unixepoch: ofTime("long?", "The seconds since 1970."),
  to_date: entry("text, format", ["text"], "date", "The date that the text spells."),
  to_timestamp: entry(
    "seconds",
    ["float"],
    "datetime",
    "The time that many seconds after the start of 1970.",
  ),
  make_date: entry("year, month, day", ["int"], "date", "The date with those parts."),
  last_insert_rowid: entry("", [], "long", "The id that this connection's last insert made.", {
    varies: true,
    instead: "End the insert with `returning`.",
  }),
  changes: entry("", [], "long", "The number of rows that this connection's last write changed.", {
    varies: true,
    instead: "A write with no `returning` gives that number.",
  }),

  json: entry("text", ["any"], "json", "The text as JSON.", {
    instead: "Declare the parameter as `json`.",
  }),
  json_extract: entry(
    "json, path",
    ["any", "text"],
    "string?",
    "The value at the path, of whatever type it meets.",
    { untyped: true, instead: "Write `json_text`, `json_number` or `json_get`." },
  ),
  json_type: entry("json, path?", ["any", "text"], "string?", "The kind of JSON value."),
  json_valid: entry("text", ["any"], "bool", "Whether the text is JSON."),
  json_set: changing("With the values put at their paths."),
  json_insert: changing("With the values put at those paths that have none."),
  json_replace: changing("With the values put at those paths that have one."),
  json_remove: changing("Without what is at the paths."),
  json_patch: changing("With a merge patch applied."),
  jsonb_set: entry(
    "json, path, value, create?",
    ["json", "texts", "json", "any"],
    "json",
    "With the value put at a path such as `'{a,b}'`.",
  ),
  jsonb_typeof: entry("json", ["json"], "string", "The kind of JSON value."),
  jsonb_strip_nulls: entry("json", ["json"], "json", "Without the members that are null."),

  array_append: entry("list, item", ["list", "item"], "same!", "With the item at its end."),
  array_remove: entry("list, item", ["list", "item"], "same", "Without that item."),
  array_position: entry(
    "list, item",
    ["list", "item"],
    "int?",
    "Where the item first occurs, counted from 1.",
  ),
  array_to_string: entry("list, separator", ["list", "text"], "string", "The items joined.", {
    instead: "Write `string_agg` over `unnest(list)`.",
  }),
  string_to_array: entry("text, separator", ["text"], "texts", "The parts between the separators."),

  stddev_samp: spread("The standard deviation of a sample."),
  stddev_pop: spread("The standard deviation of a population."),
  var_samp: spread("The variance of a sample."),
  var_pop: spread("The variance of a population."),
  corr: entry("y, x", ["float"], "float?", "The correlation coefficient.", { aggregate: true }),
  percentile_cont: entry(
    "fraction",
    ["float"],
    "float?",
    "With `within group (order by number)`: the percentile, interpolated.",
    { aggregate: true },
  ),
  percentile_disc: entry(
    "fraction",
    ["float"],
    "same?",
    "With `within group (order by value)`: the first value at that percentile.",
    { aggregate: true },
  ),
} satisfies Record<string, DatabaseFunction>;
