import { Unsupported } from "../../../contracts/target-sql.js";
import { isInteger } from "../../../schema/expression-numbers.js";
import type { AggregateTerm, Ordering, Window } from "../../../schema/query-tree.js";
import type { Printer } from "../../shared/sql/dialect.js";
import {
  call,
  caseWhen,
  castTo,
  commas,
  infix,
  negate,
  sql,
  type Part,
  type Sql,
} from "../../shared/sql/fragment.js";
import { constantValue, memberAt, memberRank } from "../../shared/sql/portable.js";
import { printWindow } from "../../shared/sql/print-aggregate.js";
import { printOrdering, printOutput } from "../../shared/sql/print-comparison.js";
import { quoteText } from "./literals.js";
import { byCodePoint } from "./text.js";

const RANKS = ["row_number", "rank", "dense_rank", "ntile"];

export function aggregate(term: AggregateTerm, printer: Printer): Sql {
  const { name, operands, distinct, filter, window } = term;
  const [operand] = operands;
  if (name === "string_agg") return joinTexts(term, printer);
  if (name === "percent_rank" || name === "cume_dist") return fraction(term, printer);
  if (name === "lag" || name === "lead") return neighbour(term, printer);
  if (RANKS.includes(name)) return position(name, operands.map(printer.print), window!, printer);

  const over = window ? overClause(window, term, printer) : "";
  const apply = (aggregator: string, value: Part, ...rest: Sql[]): Sql => {
    const kept = filter ? caseWhen([[printer.print(filter), value]]) : value;
    return sql(`${aggregator}(${distinct ? "DISTINCT " : ""}${commas([kept, ...rest])})${over}`);
  };
  if (!operand) return apply("count", filter ? 1 : "*");
  if (name === "count") return apply(name, printOutput(operand, printer));
  const { type } = operand;
  const value = byCodePoint(operand, printer);
  // A sum of integers is a DECIMAL, and `DIV` fails where that passes 64 bits.
  if (name === "sum" && isInteger(type)) return infix(apply(name, value), "DIV", 1);
  if (name === "avg" && isInteger(type)) {
    return infix(castTo("DOUBLE", apply("sum", value)), "/", apply("count", value));
  }
  if (name === "bool_and" || name === "bool_or") {
    return apply(name === "bool_and" ? "min" : "max", value);
  }
  if ((name === "min" || name === "max") && type.kind === "enum") {
    return memberAt(apply(name, memberRank(operand, type.name, printer)), type.name, printer);
  }
  return apply(name, value, ...operands.slice(1).map(printer.print));
}

/** `SEPARATOR` takes only a literal, so any other goes before each text, and the first is cut off. */
function joinTexts(term: AggregateTerm, printer: Printer): Sql {
  const { operands, distinct, filter, orderBy, window } = term;
  if (window) throw new Unsupported("`string_agg` over a window", term);
  const known = constantValue(operands[1]);
  const separator = printer.print(operands[1]!);
  const text = byCodePoint(operands[0]!, printer);
  const item = known === undefined ? call("concat", separator, text) : text;
  const keys = orderBy.map((ordering) => printOrdering(ordering, printer));
  const parts = [
    distinct && "DISTINCT",
    (filter ? caseWhen([[printer.print(filter), item]]) : item).text,
    keys.length > 0 && `ORDER BY ${commas(keys)}`,
    `SEPARATOR ${quoteText(known ?? "")}`,
  ];
  const joined = call("group_concat", parts.filter(Boolean).join(" "));
  if (known !== undefined) return joined;
  return call("substr", joined, infix(call("char_length", separator), "+", 1));
}

/** For a function that takes no frame. MariaDB wants some order for most of them. */
function orderedOver(window: Window, printer: Printer): string {
  const parts = [
    printWindow({ ...window, frame: undefined }, printer),
    window.orderBy.length === 0 && "ORDER BY NULL",
  ];
  return ` OVER (${parts.filter(Boolean).join(" ")})`;
}

/** On MySQL a rank is unsigned, and so would a difference from it be. */
function position(name: string, operands: Sql[], window: Window, printer: Printer): Sql {
  return castTo("SIGNED", call(name, ...operands).text + orderedOver(window, printer));
}

/** MariaDB's own keep only ten decimals. */
function fraction({ name, window }: AggregateTerm, printer: Printer): Sql {
  const { partitionBy, orderBy } = window!;
  const count = (order: readonly Ordering[]): Sql =>
    sql(`count(*) OVER (${printWindow({ partitionBy, orderBy: order }, printer)})`);
  if (name === "cume_dist") return infix(castTo("DOUBLE", count(orderBy)), "/", count([]));
  const before = infix(position("rank", [], window!, printer), "-", "1e0");
  return infix(before, "/", call("greatest", infix(count([]), "-", 1), 1));
}

/** MariaDB takes no fallback, so a second call tells whether there is such a row. */
function neighbour({ name, operands, window }: AggregateTerm, printer: Printer): Sql {
  const [value, rows, fallback] = operands.map(printer.print) as [Sql, Sql, Sql?];
  const at = (what: Part): Sql => sql(call(name, what, rows).text + orderedOver(window!, printer));
  return fallback ? caseWhen([[infix(at(1), "IS", "NULL"), fallback]], at(value)) : at(value);
}

function overClause(window: Window, term: AggregateTerm, printer: Printer): string {
  const { frame } = window;
  if (!frame || frame.unit === "rows") return ` OVER (${printWindow(window, printer)})`;
  const hasDistance = [frame.start, frame.end].some((end) => end !== 0 && Number.isFinite(end));
  if (hasDistance && frame.unit === "groups") {
    throw new Unsupported("a `groups` frame with a distance", term);
  }
  const range = { ...window, frame: { ...frame, unit: "range" } } as const;
  if (!hasDistance) return ` OVER (${printWindow(range, printer)})`;
  // Such a frame allows one sort key only. Its negation, sorted the other way, moves just the nulls.
  const { expression, descending, nullsFirst } = window.orderBy[0]!;
  const turned = expression.nullable && nullsFirst === descending;
  const key = turned ? negate(printer.print(expression)) : printer.print(expression);
  const order = `ORDER BY ${key.text}${descending === turned ? "" : " DESC"}`;
  const parts = [
    printWindow({ partitionBy: window.partitionBy, orderBy: [] }, printer),
    order,
    printWindow({ ...range, partitionBy: [], orderBy: [] }, printer),
  ];
  return ` OVER (${parts.filter(Boolean).join(" ")})`;
}
