import type { InQueryTerm, QueryExpression } from "../../../schema/query-tree.js";
import type { Operation } from "../../shared/sql/dialect.js";
import { and, call, castTo, commas, infix, or, sql, type Sql } from "../../shared/sql/fragment.js";
import { block, lines } from "../../shared/sql/layout.js";
import { respellKnown, respellPattern, type PatternSyntax } from "../../shared/sql/like-pattern.js";
import { constantValue, memberRank } from "../../shared/sql/portable.js";
import { quoteName, quoteText } from "./literals.js";
import type { Printer } from "./printer.js";
import { bareColumn, byCodePoint, collationName, exactValues } from "./text.js";

/** The operands in a form that SQL Server's own `=` or `<` judges rightly. */
export function comparable(
  operands: readonly QueryExpression[],
  by: "equality" | "order",
  printer: Printer,
): Sql[] {
  const collation = operands.filter((node) => node.kind === "column").find((c) => c.collation);
  if (collation) {
    const name = collationName(collation.collation);
    const isAlone = operands.every((node) => node === collation || node.kind === "constant");
    return operands.map((node) => {
      const value = uncollated(node, printer);
      return isAlone ? value : infix(value, "COLLATE", name);
    });
  }
  const { type } = operands[0]!;
  if (by === "order" && type.kind === "enum") {
    const print = (node: QueryExpression): Sql => exactValues([node], printer)[0]!;
    return operands.map((node) => memberRank(node, type.name, { ...printer, print }));
  }
  // A uniqueidentifier sorts by its last bytes first.
  if (by === "order" && type.kind === "uuid") {
    return operands.map((node) => byCodePoint(castTo("char(36)", printer.value(node))));
  }
  return exactValues(operands, printer);
}

/** No value may have two COLLATE clauses in a row. */
function uncollated(node: QueryExpression, printer: Printer): Sql {
  if (node.kind === "column") return bareColumn(node);
  return node.kind === "subquery" ? sql(printer.subquery(node.query)) : printer.value(node);
}

export function comparison({ operator, operands }: Operation, printer: Printer): Sql {
  const by = ["<", "<=", ">", ">="].includes(operator) ? "order" : "equality";
  const [left, ...others] = comparable(operands, by, printer) as [Sql, Sql, ...Sql[]];
  if (operator === "in") return infix(left, "IN", `(${commas(others)})`);
  return operator === "isDistinct" ? isDistinct(left, others[0]) : infix(left, operator, others[0]);
}

function isDistinct(left: Sql, right: Sql): Sql {
  const isNull = (value: Sql): Sql => infix(value, "IS", "NULL");
  const isKnown = (value: Sql): Sql => infix(value, "IS NOT", "NULL");
  return or(
    and(isKnown(left), isKnown(right), infix(left, "<>", right)),
    and(isNull(left), isKnown(right)),
    and(isKnown(left), isNull(right)),
  );
}

export function inQuery({ operand, element, query }: InQueryTerm, printer: Printer): Sql {
  const [value, candidate] = comparable([operand, element], "equality", printer) as [Sql, Sql];
  const rows = printer.subquery(query);
  if (candidate.text === bareColumn(element).text) return infix(value, "IN", rows);
  const from = `FROM ${rows} AS ${quoteName(element.source!)}`;
  return infix(value, "IN", block(lines(`SELECT ${candidate.text}`, from)));
}

/** In a T-SQL pattern, `[` opens a set of characters. */
const PATTERN: PatternSyntax = {
  replacements: [["[", "[[]"]],
  escaped: [
    ["%", "[%]"],
    ["_", "[_]"],
  ],
  quoteText,
};

export function like(node: Operation, printer: Printer): Sql {
  const { operator, operands } = node;
  const [text, computed] = exactValues(operands.slice(0, 2), printer) as [Sql, Sql];
  const [known, escape] = [constantValue(operands[1]), constantValue(operands[2])];
  const pattern =
    known === undefined
      ? respellPattern(computed, node, PATTERN)
      : sql(quoteText(withSets(known, escape)));
  return operator === "like"
    ? infix(text, "LIKE", pattern)
    : infix(call("LOWER", text), "LIKE", call("LOWER", pattern));
}

/** Each special character that stands for itself becomes a set of one. */
function withSets(pattern: string, escape: string | undefined): string {
  return respellKnown(pattern, escape, (character, isEscaped) =>
    character === "[" || isEscaped ? `[${character}]` : character,
  );
}
