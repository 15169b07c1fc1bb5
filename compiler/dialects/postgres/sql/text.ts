import { lowerCase } from "../../../../runtime/for-compiler.js";
import type { InListTerm, QueryExpression } from "../../../schema/query-tree.js";
import type { Operation, Printer } from "../../shared/sql/dialect.js";
import { call, infix, sql, type Sql } from "../../shared/sql/fragment.js";
import { constantValue, followsColumn } from "../../shared/sql/portable.js";
import { printColumn } from "../../shared/sql/print-comparison.js";
import { quoteText } from "./literals.js";

export function byCodePoint(node: QueryExpression, printer: Printer): Sql {
  const value = printer.print(node);
  return node.type.kind !== "string" || followsColumn(node)
    ? value
    : infix(value, "COLLATE", '"C"');
}

export function comparable(
  operands: readonly QueryExpression[],
  by: "equality" | "order",
  printer: Printer,
): Sql[] {
  const settled = by === "equality" || operands.some(followsColumn);
  return operands.map((operand) =>
    settled ? printer.print(operand) : byCodePoint(operand, printer),
  );
}

export function nocaseSortKey(node: QueryExpression, printer: Printer): Sql {
  const known = constantValue(node);
  if (known !== undefined)
    return sql(quoteText(known.replace(/[A-Z]/g, (letter) => letter.toLowerCase())));
  return call("lower", byCodePoint(node, printer));
}

export function like({ operator, operands }: Operation, printer: Printer): Sql {
  const [text, pattern] = operands.slice(0, 2).map((operand) => {
    const value = printer.print(operand);
    if (operator === "like") return value;
    const known = constantValue(operand);
    return known === undefined
      ? call(
          "replace",
          call("lower", infix(value, "COLLATE", '"und-x-icu"')),
          quoteText("ς"),
          quoteText("σ"),
        )
      : quoteText(lowerCase(known));
  });
  const escape = constantValue(operands[2]) ?? "";
  const matches = infix(text!, "LIKE", pattern!);
  // The default escape is a backslash, which changes nothing in a pattern that has none.
  if (escape === "" && constantValue(operands[1])?.includes("\\") === false) return matches;
  return { ...matches, text: `${matches.text} ESCAPE ${quoteText(escape)}` };
}

export function inList({ operand, list }: InListTerm, printer: Printer): Sql {
  const collation = operand.kind === "column" && operand.collation;
  const value = collation
    ? infix(printColumn(operand, printer), "COLLATE", printer.dialect.collationName(collation))
    : printer.print(operand);
  return infix(value, "=", call("ANY", printer.print(list)));
}
