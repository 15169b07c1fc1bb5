// Random expressions of a wanted kind. A scope is a list of `{ text, kind }` that are in reach.

const LITERALS = {
  int: ["0", "1", "2", "-3", "7", "3000000000"],
  float: ["5e-1", "2e0", "-25e-1"],
  decimal: ["0.1", "2.50", "-0.05", "0.0", "1000.125"],
  wide: ["12345678901234567890.0123456789", "-9.5"],
  text: ["''", "'a'", "'B'", "'é'", "'a_b'", "'12'", "'it''s'"],
  bool: ["true", "false"],
  enum: ["Size.small", "Size.medium", "Size.large"],
  date: ["cast('2024-02-29' as date)"],
  datetime: [
    "cast('2024-02-29T00:00:00Z' as datetime)",
    "cast('2024-01-31T23:59:59.5Z' as datetime)",
  ],
  time: ["cast('13:05:00' as time)"],
  uuid: ["cast('00000000-0000-4000-8000-00000000000A' as uuid)"],
  nocase: ["'a'", "'AB'"],
  json: [`cast('{"a":"q"}' as json)`],
  list: ["['a', 'b']"],
};

/** `<kind>` stands for an expression, and `<a|b>` for one of either kind. */
const FORMS = {
  int: [
    "(<int> + <int>)",
    "(<int> - <int>)",
    "(<small> * <int>)",
    "(<int> / <int>)",
    "(<int> % <int>)",
    "-(<int>)",
    "abs(<int>)",
    "sign(<int|float|decimal|wide>)",
    "length(<text|nocase|list>)",
    "strpos(<text|nocase>, <text>)",
    "cast(<text|bool> as long)",
    "cast(<float|decimal> as bigint)",
    "year(<date|datetime>)",
    "month(<date|datetime>)",
    "day(<date|datetime>)",
    "weekday(<date|datetime>)",
    "hour(<time|datetime>)",
    "minute(<time|datetime>)",
    "second(<time|datetime>)",
    "days_between(<date|datetime>, <date>)",
    "json_length(<json>, '$.b')",
  ],
  float: [
    "(<float> + <float|small>)",
    "(<float> * <float>)",
    "(<float> / 4)",
    "(<small> / nullif(2e0, <float>))",
    "abs(<float>)",
    "round(<float>)",
    "floor(<float>)",
    "ceil(<float>)",
    "sqrt(4 * sign(<float>))",
    "cast(<small> as float)",
    "json_number(<json>, '$.b[1]')",
    "json_number(<json>, '$')",
    "round(seconds_between(<datetime>, <datetime|date>))",
  ],
  decimal: [
    "(<decimal> + <decimal|int>)",
    "(<decimal|small> - <decimal>)",
    "(<decimal> * <small>)",
    "(<decimal> * <decimal>)",
    "(<decimal|small> / <decimal>)",
    "(<decimal> / <int>)",
    "-(<decimal>)",
    "abs(<decimal>)",
    "round(<decimal>)",
    "round(<decimal>, 1)",
    "floor(<decimal>)",
    "ceil(<decimal>)",
    "cast(<small|float> as decimal(17, 1))",
    "cast(<decimal> as decimal(18, 3))",
    "coalesce(<decimal>, <int>)",
  ],
  wide: [
    "(<wide> + <decimal|int>)",
    "(<wide> * <decimal>)",
    "(<wide|decimal> / <wide>)",
    "-(<wide>)",
    "abs(<wide>)",
    "round(<wide>, 3)",
    "floor(<wide>)",
    "ceil(<wide>)",
    "coalesce(<wide>, <decimal>)",
    "cast(<decimal> as decimal(60, 12))",
  ],
  text: [
    "(<text|nocase> || <text|nocase|int|decimal|wide|enum|bool|date|datetime|time|uuid>)",
    "lower(<text|nocase>)",
    "upper(<text|nocase>)",
    "trim(<text>)",
    "ltrim(<text>, <text>)",
    "rtrim(<text>, 'ab')",
    "substr(<text|nocase>, <int>)",
    "substr(<text>, <small>, <int>)",
    "replace(<text|nocase>, <text>, <text>)",
    "json_text(<json>, '$.a')",
    "json_text(<json>, '$[0].a')",
    "json_text(<json>, '$')",
    "cast(<enum|decimal|int> as string)",
  ],
  bool: [
    "(<bool> and <bool>)",
    "(<bool> or <bool>)",
    "(not <bool>)",
    "(<bool> is not true)",
    "(<int|decimal|wide> <op> <int|decimal|wide>)",
    "(<float> <op> <small|float>)",
    "(<text|nocase> <op> <text|nocase>)",
    "(<date|datetime> <op> <date|datetime>)",
    "(<decimal|wide> in (<decimal>, <int>))",
    "(<nocase> in ('A', <text>))",
    "(<text|nocase> like <pattern>)",
    "(<text> not ilike <pattern>)",
    "(<text> like 'a!_%' escape '!')",
    "contains(<text|nocase>, <text>)",
    "starts_with(<text>, <text>)",
    "ends_with(<text>, <text|nocase>)",
    "contains(<list>, <text>)",
    "json_bool(<json>, '$.c')",
    "(json_get(<json>, '$.c') is null)",
    "(<T> <op> <T>)",
    "(<T> <op> <T>)",
    "(<T> is null)",
    "(<T> between <T> and <T>)",
    "(<T> not in (<T>, <T>))",
  ],
  date: [
    "date(<datetime>)",
    "add_days(<date>, <small>)",
    "add_months(<date>, <small>)",
    "start_of_month(<date|datetime>)",
    "start_of_year(<date>)",
  ],
  datetime: [
    "add_days(<datetime>, <small>)",
    "add_months(<datetime>, <small>)",
    "add_seconds(<datetime>, <small>)",
    "cast(<date> as datetime)",
  ],
  time: ["cast(<datetime> as time)"],
};

/** The SQL of one database or another that is translated for the rest, in queries and views. */
const BORROWED = {
  int: [
    "<decimal>::bigint",
    "position(<text> in <text>)",
    "mod(<int>, <int>)",
    "(<date> - <date>)",
    "quarter(<date|datetime>)",
    "(<small> & <small>)",
    "(<small> | <small>)",
    "octet_length(<text>)",
    "(extract(doy from <date|datetime>) % 400)",
    "array_length(<list>, 1)",
  ],
  float: [
    "extract(year from <date|datetime>)",
    "(extract(dow from <date|datetime>) / 2)",
    "date_part('hour', <datetime>)",
    "extract(second from <datetime>)",
    "extract(epoch from <datetime>)",
    "extract(day from <datetime> - <datetime>)",
    "power(<small>, 2)",
    "round(ln(<small>), 6)",
    "trunc(<float>)",
  ],
  decimal: ["trunc(<decimal>)", "<small>::numeric"],
  text: [
    "left(<text>, <small>)",
    "right(<text>, <small>)",
    "lpad(<text>, <small>, <text>)",
    "rpad(<text|nocase>, <small>)",
    "repeat(<text>, <small>)",
    "concat_ws(<text>, <text>, <int>)",
    "substring(<text> from 2 for <small>)",
    "trim(leading 'a' from <text>)",
    "to_char(<date|datetime>, 'YYYY-MM-DD HH24:MI')",
    "strftime('%d/%m', <datetime>)",
    "(<json> ->> 'a')",
    "(<json> -> 'b' ->> 0)",
    "(<json> ->> 'c')",
  ],
  bool: [
    "(<text> = any(<list>))",
    "(<text> <> all(<list>))",
    "((<int>, <text>) < (<int>, <text>))",
    "((<int>, <text>) in ((1, 'a'), (<int>, <text>)))",
    "(<int> is <int>)",
    "(<datetime> - <datetime> > interval '30 days')",
  ],
  date: [
    "date '2024-02-29'",
    "(<date> + <small>)",
    "(<date> - interval '1 year 1 day')",
    "<datetime>::date",
  ],
  datetime: [
    "timestamp '2024-01-31 10:00:00'",
    "(<datetime> + interval '1 month 36 hours')",
    "(<datetime> - <small> * interval '1 minute')",
    "date_add(<datetime>, interval (<small>) week)",
    ...["quarter", "week", "hour"].map((unit) => `date_trunc('${unit}', <date|datetime>)`),
  ],
};

const BORROWED_GENERAL = ["if(<bool>, <T>, <T>)", "max(<T>, <T>)"];

const GENERAL = [
  "coalesce(<T>, <T>)",
  "nullif(<T>, <T>)",
  "greatest(<T>, <T>, <T>)",
  "least(<T>, <T>)",
  "case when <bool> then <T> else <T> end",
  "case <enum> when small then <T> when large then <T> end",
];

const OPERATORS = ["=", "<>", "<", "<=", ">", ">=", "is distinct from", "is not distinct from"];
const PATTERNS = ["'a%'", "'_'", "'%É%'", "'[a]'", "'a*'", "'%\\\\' escape ''", "'A_B'"];

export const KINDS = [
  "int",
  "float",
  "decimal",
  "wide",
  "text",
  "bool",
  "enum",
  "date",
  "datetime",
  "time",
  "uuid",
];

/** `subquery(kind, scope)` may offer other forms, and `kinds` are those that may be used.
 * `borrowed` adds the forms of that name. */
export function expressionGenerator(random, { kinds, subquery, borrowed }) {
  function expression(kind, scope, depth) {
    if (kind === "op") return random.pick(OPERATORS);
    // A computed pattern may end in a backslash, which must then escape nothing.
    if (kind === "pattern")
      return random.chance(70)
        ? random.pick(PATTERNS)
        : `${expression("text", scope, depth)} escape ''`;
    if (kind === "small") return `(${expression("int", scope, 0)} % 14)`;
    if (depth <= 0 || random.chance(15) || !KINDS.includes(kind)) {
      const columns = scope.filter((each) => each.kind === kind);
      return columns.length > 0 && random.chance(80)
        ? random.pick(columns).text
        : random.pick(LITERALS[kind]);
    }
    if (subquery && random.chance(12)) return subquery(kind, scope, depth - 1);
    const general = !FORMS[kind] || random.chance(20);
    const shared = general ? kind : random.pick(kinds);
    const usual = general ? GENERAL : FORMS[kind];
    const other = borrowed && random.chance(60) && (general ? BORROWED_GENERAL : BORROWED[kind]);
    return random.pick(other || usual).replace(/<([\w|]+)>/g, (_, choices) => {
      const usable = choices.split("|").filter((each) => each !== "wide" || kinds.includes("wide"));
      return expression(choices === "T" ? shared : random.pick(usable), scope, depth - 1);
    });
  }
  return expression;
}
