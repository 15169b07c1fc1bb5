import { Unsupported } from "../../../contracts/target-sql.js";
import { isInteger, scaleOf } from "../../../schema/expression-numbers.js";
import type { AggregateTerm, Frame, Window } from "../../../schema/query-tree.js";
import { call, caseWhen, castTo, commas, infix, sql, type Sql } from "../../shared/sql/fragment.js";
import { constantValue, memberAt } from "../../shared/sql/portable.js";
import { printBound } from "../../shared/sql/print-aggregate.js";
import { comparable } from "./comparisons.js";
import { MAX_PRECISION, TEXT, typeName } from "./literals.js";
import { groupKeys, hasSubquery, sortKeys } from "./ordering.js";
import type { Printer } from "./printer.js";
import { exactValues } from "./text.js";
import { lengthOf } from "./types.js";

const LONGEST_RANGE_ORDER = 900;
/** That of a UUID, which is sorted as text. */
const LONGEST_OTHER_KEY = 36;
const ANY_ORDER = "(SELECT NULL)";
const FRAMELESS = "row_number rank dense_rank percent_rank cume_dist ntile lag lead".split(" ");
const ORDERED = [...FRAMELESS, "first_value", "last_value"];

export function aggregate(term: AggregateTerm, printer: Printer): Sql {
  vet(term);
  const { name, type, operands, filter, window } = term;
  const over = window ? ` OVER (${printWindow(term, window, printer)})` : "";
  if (ORDERED.includes(name)) {
    return sql(call(name.toUpperCase(), ...exactValues(operands, printer)).text + over);
  }

  const apply = (fn: string, value: Sql): Sql => {
    const kept = filter ? caseWhen([[printer.condition(filter), value]]) : value;
    if (!window && hasSubquery(kept.text)) {
      throw new Unsupported("a subquery, JSON or a list inside an aggregate", term);
    }
    return sql(`${fn}(${term.distinct ? "DISTINCT " : ""}${kept.text})${over}`);
  };
  const [operand] = operands;
  if (!operand) return apply("COUNT_BIG", sql(filter ? 1 : "*"));
  const isExtreme = name === "min" || name === "max";
  const [value] = comparable([operand], isExtreme ? "order" : "equality", printer) as [Sql];
  const wide = isInteger(operand.type) ? castTo("bigint", value) : value;
  switch (name) {
    case "count":
      return apply("COUNT_BIG", value);
    case "sum":
      return apply("SUM", wide);
    case "avg": {
      // `/` cuts its result off, so it keeps a decimal more than the cast rounds to.
      const exact = {
        kind: "decimal",
        precision: MAX_PRECISION,
        scale: scaleOf(type) + 1,
      } as const;
      const total = castTo(typeName(type.kind === "float" ? type : exact), apply("SUM", wide));
      return castTo(typeName(type), infix(total, "/", apply("COUNT_BIG", value)));
    }
    case "string_agg":
      return joined(term, printer, apply);
    default: {
      const fn = name === "min" || name === "bool_and" ? "MIN" : "MAX";
      if (type.kind === "bool") return castTo("bit", apply(fn, castTo("int", value)));
      if (type.kind === "uuid") return castTo(typeName(type), apply(fn, value));
      if (type.kind !== "enum") return apply(fn, exactValues([operand], printer)[0]!);
      return memberAt(apply(fn, value), type.name, printer);
    }
  }
}

function joined(term: AggregateTerm, printer: Printer, apply: (fn: string, text: Sql) => Sql): Sql {
  const [text, separator] = exactValues(term.operands, printer) as [Sql, Sql];
  // Without the cast, a result of more than 4,000 characters is an error.
  const all = `${apply("STRING_AGG", castTo(TEXT, text)).text.slice(0, -1)}, ${separator.text})`;
  const order = sortKeys(term.orderBy, printer);
  return sql(order.length === 0 ? all : `${all} WITHIN GROUP (ORDER BY ${commas(order)})`);
}

function vet(term: AggregateTerm): void {
  const { name, distinct, window, operands } = term;
  const refuse = (feature: string): never => {
    throw new Unsupported(feature, term);
  };
  if (name === "nth_value") refuse("`nth_value`");
  if (distinct && window) refuse("`distinct` over a window");
  if (name !== "string_agg") return;
  if (distinct || window) refuse("`string_agg` with `distinct` or over a window");
  if (/[\r\n]/.test(constantValue(operands[1]) ?? "\n")) {
    refuse("`string_agg` with a separator that is computed or has a line break");
  }
}

function printWindow(term: AggregateTerm, window: Window, printer: Printer): string {
  const frame = FRAMELESS.includes(term.name) ? undefined : window.frame;
  // With an order and no frame, the frame is a range.
  if (!FRAMELESS.includes(term.name) && frame?.unit !== "rows")
    vetRangeOrder(term, window, printer);
  const partition = groupKeys(window.partitionBy, printer);
  const order = sortKeys(window.orderBy, printer);
  if (order.length === 0 && (frame || ORDERED.includes(term.name))) order.push(ANY_ORDER);
  const parts = [
    partition.length > 0 && `PARTITION BY ${commas(partition)}`,
    order.length > 0 && `ORDER BY ${commas(order)}`,
    frame && printFrame(frame, term),
  ];
  return parts.filter(Boolean).join(" ");
}

/** Errors 8728 and 8729. They go by the columns' declared sizes, whatever the rows hold. */
function vetRangeOrder(term: AggregateTerm, { orderBy }: Window, printer: Printer): void {
  const bytes = orderBy.map(({ expression }) => {
    const { type, nullable, kind } = expression;
    if (type.kind === "bytes") return Infinity;
    const text = kind === "column" ? lengthOf(type, printer.enums) * 2 : Infinity;
    return (type.kind === "string" ? text : LONGEST_OTHER_KEY) + (nullable ? 4 : 0);
  });
  if (bytes.reduce((total, each) => total + each, 0) <= LONGEST_RANGE_ORDER) return;
  throw new Unsupported(
    `a window with no \`rows\` frame that is ordered by more than ${LONGEST_RANGE_ORDER / 2} characters of text`,
    term,
  );
}

function printFrame({ unit, start, end }: Frame, term: AggregateTerm): string {
  if (unit !== "rows" && [start, end].some((offset) => offset !== 0 && Number.isFinite(offset))) {
    throw new Unsupported(`a \`${unit}\` frame with a distance`, term);
  }
  // With no distance, `groups` and `range` are the same frame.
  return `${unit === "rows" ? "ROWS" : "RANGE"} BETWEEN ${printBound(start)} AND ${printBound(end)}`;
}
