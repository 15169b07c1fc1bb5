import { originsOf } from "../../../schema/origins.js";
import type { Locking, QueryExpression } from "../../../schema/query-tree.js";
import { quoteName } from "../../../../runtime/for-compiler.js";
import type { Printer, Spelling, Spellings } from "../../shared/sql/dialect.js";
import { call, commas, infix, type Sql } from "../../shared/sql/fragment.js";
import { block } from "../../shared/sql/layout.js";
import { constantValue } from "../../shared/sql/portable.js";
import { applyAggregate } from "../../shared/sql/print-aggregate.js";
import { printOrdering } from "../../shared/sql/print-comparison.js";
import { commonSpellings, filled } from "../../shared/sql/print-construct.js";
import { printSelect } from "../../shared/sql/print-select.js";
import { printZoneless } from "../../shared/sql/print-stored-test.js";
import { inUtc } from "./datetimes.js";
import { castTo, quoteText, typeName } from "./literals.js";

const UTC = "AT TIME ZONE 'UTC'";
const SERIES = "generate_series({0}::bigint, {1}, {2})";
const STEP = "{2} * INTERVAL '1 month' + {3} * INTERVAL '1 day' + {4} * INTERVAL '1 second'";
const TIMES = `generate_series({0} ${UTC}, {1} ${UTC}, ${STEP})`;

/** With a type that functions of any value can tell, and that the operators on JSON take. */
function exact(value: QueryExpression, printer: Printer): Sql {
  const { type } = value;
  const isLoose =
    value.kind === "constant"
      ? type.kind === "string"
      : type.kind === "list" ||
        // A small result of arithmetic on a `long` is an `int` to us alone.
        (type.kind === "int" && value.kind !== "column") ||
        (type.kind === "json" && originsOf(value).some(({ native, opaque }) => native ?? opaque));
  const printed = printer.print(value);
  return isLoose ? castTo(typeName(type, printer.enums), printed) : printed;
}

function exactly(template: string): Spelling {
  return (_, { operands }, printer) =>
    filled(template, ...operands.map((each) => exact(each, printer)));
}

/** `-> 0` takes a lone value for an array. */
function onlyArray(value: Sql): Sql {
  return filled("CASE jsonb_typeof({0}) WHEN 'array' THEN {0} END", value);
}

/** The operand after the document is a path in the spelling of `json_get`. */
function atPath(one: string, several: string): Spelling {
  return (_, { operands: [document, path] }, printer) => {
    const steps = [...constantValue(path)!.matchAll(/\."([^"]*)"|\[(\d+)\]/g)].map(
      ([, key, index]) => (key === undefined ? index! : quoteText(key)),
    );
    const start = exact(document!, printer);
    if (steps.length === 0) return infix(start, several, "'{}'");
    return steps.reduce(
      (value, step, at) =>
        infix(step === "0" ? onlyArray(value) : value, at < steps.length - 1 ? "->" : one, step),
      start,
    );
  };
}

function rowsOf(source: string, columns = "value, key"): string {
  return `LATERAL (SELECT * FROM ${source} AS items (${columns}))`;
}

const withinGroup = {
  aggregate([fraction], { construct, orderBy, filter }, printer) {
    const order = commas(orderBy.map((ordering) => printOrdering(ordering, printer)));
    const only = filter ? ` FILTER (WHERE ${printer.print(filter).text})` : "";
    return `${construct}(${fraction.text}) WITHIN GROUP (ORDER BY ${order})${only}`;
  },
} satisfies Spellings["percentile_cont"];

function gathering(name: string): Spellings["json rows"] {
  return {
    aggregate: (_, node, printer) =>
      applyAggregate(node, printer)(name, ...node.operands.map((each) => exact(each, printer))),
  };
}

/** DISTINCT wants the very same expression in its ORDER BY, so the array is made JSON afterwards. */
const jsonRows: Spellings["json rows"] = {
  aggregate(_, node, printer) {
    const [item] = node.operands as [QueryExpression];
    const value = node.distinct ? printer.dialect.output(item, printer) : exact(item, printer);
    return applyAggregate(node, printer)("jsonb_agg", value);
  },
};

const strictCast: Spelling = ([value], { type, operands: [operand, written] }, printer) => {
  const given =
    operand!.type.kind === "datetime" ? (printZoneless(operand!, printer) ?? value) : value;
  if (type.kind === "decimal") return castTo(`numeric(${type.precision}, ${type.scale})`, given);
  if (constantValue(written) === "timestamp") return inUtc(castTo("timestamp", given));
  return castTo(typeName(type, printer.enums), given);
};

export const spellings: Spellings = {
  ...commonSpellings,
  "->": atPath("->", "#>"),
  "->>": atPath("->>", "#>>"),
  "computed ->": exactly("{0} -> {1}"),
  "computed ->>": exactly("{0} ->> {1}"),
  "#>": "{0} #> {1}",
  "#>>": "{0} #>> {1}",
  "@>": exactly("{0} @> {1}"),
  "?": exactly("{0} ? {1}"),
  "?|": exactly("{0} ?| {1}"),
  "?&": exactly("{0} ?& {1}"),
  "joined documents": exactly("{0} || {1}"),
  "document without": exactly("{0} - {1}"),
  "list contains": exactly("{0} @> {1}"),
  "lists overlap": exactly("{0} && {1}"),
  "list item at": "({0})[{1}]",
  "list of": (items, { type }, { enums }) =>
    castTo(typeName(type, enums), `ARRAY[${commas(items)}]`),
  "list of rows": (_, { operands: [rows] }, printer) =>
    `ARRAY${block(printSelect((rows as QueryExpression & { kind: "exists" }).query, printer))}`,
  "any of list": ([value, list], { operands }) =>
    filled(`{0} ${constantValue(operands[2])!.toUpperCase()}({1})`, value, list),
  "~": "{0} ~ {1}",
  "~*": "{0} ~* {1}",
  "similar to": "{0} SIMILAR TO {1}",
  "&": "{0}::bigint & {1}",
  "|": "{0}::bigint | {1}",
  "<<": "{0}::bigint << {1}::integer",
  ">>": "{0}::bigint >> {1}::integer",
  "^": "{0} ^ {1}",
  "%": "{0} % nullif({1}, 0)",
  "local time": `({0} AT TIME ZONE {1}) ${UTC}`,
  "from local time": `({0} ${UTC}) AT TIME ZONE {1}`,

  "strict cast": strictCast,
  "plus text interval": `(({0} ${UTC}) + {2} * {1}::interval) ${UTC}`,
  "fine date arithmetic": true,
  "part of age": `date_part({0}, age({1} ${UTC}, {2} ${UTC}))`,
  "truncated date": "date_trunc({0}, {1}, 'UTC')",
  "part of date": `date_part({0}, {1} ${UTC})`,
  "substring by pattern": exactly("substring({*})"),
  "concat without nulls": "concat({*})",
  "json object": exactly("jsonb_build_object({*})"),
  "json array": exactly("jsonb_build_array({*})"),
  "json value": exactly("to_jsonb({0})"),
  "json rows": jsonRows,
  "json pairs": gathering("jsonb_object_agg"),
  "list rows": {
    aggregate: (_, node, printer) =>
      applyAggregate(node, printer)(
        "array_agg",
        printer.dialect.output(node.operands[0]!, printer),
      ),
  },

  unnest: rowsOf("unnest({0}) WITH ORDINALITY"),
  "unnest item": ([item]) => item,
  "unnest place": ([place]) => place,
  "unnest several": (lists) =>
    filled(
      rowsOf("unnest({*}) WITH ORDINALITY", `${commas(lists.map((_, at) => `value${at}`))}, key`),
      ...lists,
    ),
  "unnest in result": "unnest({0})",
  series: rowsOf(SERIES, "value"),
  "series of times": `LATERAL (SELECT value ${UTC} AS value FROM ${TIMES} AS value)`,
  "series in result": (operands, { type }) =>
    filled(type.kind === "datetime" ? `${TIMES} ${UTC}` : SERIES, ...operands),
  "json elements": exactly(rowsOf("jsonb_array_elements({0}) WITH ORDINALITY")),
  "json members": exactly(rowsOf("jsonb_each({0})", "key, value")),

  lateral: true,
  "distinct on": true,
  "grouping sets": "grouping({*})",
  materialized: true,
  "locking some tables": true,
  "write in with": true,
  "conflict on formula": true,
  "comparing documents": true,
  "long quotient": true,
  "returning joined": true,
  "decimal total": true,
  "rounding cast": true,
  "own text of a time": true,

  left: exactly("left({*})"),
  right: exactly("right({*})"),
  lpad: exactly("lpad({*})"),
  rpad: exactly("rpad({*})"),
  repeat: exactly("repeat({*})"),
  reverse: true,
  md5: true,
  chr: exactly("chr({*})"),
  ascii: true,
  initcap: true,
  translate: true,
  split_part: exactly("split_part({*})"),
  regexp_replace: true,
  encode: true,
  decode: true,
  log: commonSpellings.log10,
  rand: "random()",
  to_char: ([value, format], { operands: [given] }) => {
    const { kind } = given!.type;
    const local =
      kind === "datetime" ? inUtc(value) : kind === "date" ? castTo("timestamp", value) : value;
    return call("to_char", local, format);
  },
  to_date: true,
  to_timestamp: true,
  make_date: exactly("make_date({*})"),
  jsonb_set: exactly("jsonb_set({*})"),
  jsonb_typeof: exactly("jsonb_typeof({0})"),
  jsonb_strip_nulls: exactly("jsonb_strip_nulls({0})"),
  array_append: exactly("array_append({*})"),
  array_remove: exactly("array_remove({*})"),
  array_position: exactly("array_position({*})"),
  array_to_string: true,
  string_to_array: true,
  stddev_samp: true,
  stddev_pop: true,
  var_samp: true,
  var_pop: true,
  corr: true,
  percentile_cont: withinGroup,
  percentile_disc: withinGroup,
};

export function lock({ strength, aliases, wait }: Locking): string {
  const tables = aliases.length > 0 && `OF ${commas(aliases.map(quoteName))}`;
  return [`FOR ${strength.toUpperCase()}`, tables, wait?.toUpperCase()].filter(Boolean).join(" ");
}
