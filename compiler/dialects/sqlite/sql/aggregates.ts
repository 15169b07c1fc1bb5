import { Unsupported } from "../../../contracts/target-sql.js";
import type { AggregateTerm, SubqueryTerm } from "../../../schema/query-tree.js";
import type { Printer } from "../../shared/sql/dialect.js";
import { call, caseWhen, concatenate, infix, sql, type Sql } from "../../shared/sql/fragment.js";
import { block, lines } from "../../shared/sql/layout.js";
import { constantValue, memberAt, memberRank } from "../../shared/sql/portable.js";
import { applyAggregate, printPlainAggregate } from "../../shared/sql/print-aggregate.js";
import { printColumn } from "../../shared/sql/print-comparison.js";
import { wideSum } from "./decimal-sum.js";
import { fromScaled, sortKeys } from "./decimals.js";
import { isWide } from "./primitives.js";
import { scaledResult } from "./scaled.js";

/** Fails with its second argument in the message, since that is not a JSON path. */
const SECOND_ROW = "json_extract('{}', 'more than one row returned by a subquery')";

export function aggregate(term: AggregateTerm, printer: Printer): Sql {
  const { name, type, operands } = term;
  const apply = applyAggregate(term, printer);
  const values = (): Sql[] => operands.map(printer.print);
  const scaled = scaledResult(term, printer);
  if (scaled && type.kind === "decimal") return fromScaled(scaled, type, printer);
  if (name === "min" || name === "max") return extreme(term, printer);
  if (name === "bool_and") return apply("min", ...values());
  if (name === "bool_or") return apply("max", ...values());
  if (name === "string_agg") {
    if (term.distinct && constantValue(operands[1]) === ",")
      return apply("group_concat", values()[0]!);
    if (term.distinct)
      throw new Unsupported("`distinct` in `string_agg` with a separator other than a comma", term);
    return term.window ? joinOverWindow(term, printer) : apply("group_concat", ...values());
  }
  if (name === "sum" && type.kind === "decimal") return wideSum(term, type, printer);
  return printPlainAggregate(term, printer);
}

/** Over a window `group_concat` mangles empty texts, so each is given its separator beforehand. */
function joinOverWindow(term: AggregateTerm, printer: Printer): Sql {
  const [text, separator] = term.operands.map(printer.print) as [Sql, Sql];
  if (!constantValue(term.operands[1])) {
    throw new Unsupported("`string_agg` over a window with an empty or computed separator", term);
  }
  const joined = applyAggregate(term, printer)("group_concat", concatenate(separator, text), "''");
  return call("substr", joined, infix(call("length", separator), "+", 1));
}

function extreme(term: AggregateTerm, printer: Printer): Sql {
  const { name, type, operands } = term;
  const apply = applyAggregate(term, printer);
  const operand = operands[0]!;
  if (type.kind === "enum") {
    return memberAt(apply(name, memberRank(operand, type.name, printer)), type.name, printer);
  }
  if (!isWide(type)) return apply(name, printer.print(operand));
  const [key] = sortKeys(operands, printer);
  const found = apply(name, concatenate(key!, "' '", printer.print(operand)));
  return call("substr", found, infix(call("instr", found, "' '"), "+", 1));
}

/** Left to itself, SQLite would take the first row and ignore the others. */
export function onlyValue({ element }: SubqueryTerm, query: string, printer: Printer): Sql {
  const value = caseWhen(
    [["count(*) > 1", SECOND_ROW]],
    call("max", printColumn(element, printer)),
  );
  const alias = printer.dialect.quoteName(element.source!);
  return sql(block(lines(`SELECT ${value.text}`, `FROM ${query} AS ${alias}`)));
}
