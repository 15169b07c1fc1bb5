import type { ColumnExpression } from "../../../schema/expression.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { Collation } from "../../../schema/types.js";
import { infix, sql, type Sql } from "../../shared/sql/fragment.js";
import { quoteName } from "./literals.js";
import type { Printer } from "./printer.js";

export const BINARY = "Latin1_General_100_BIN2";
const NOCASE = "Latin1_General_100_CI_AS_KS_WS";

export function collationName(collation: Collation | undefined): string {
  if (collation === "nocase") return NOCASE;
  const name = collation?.sqlserver ?? BINARY;
  // A collation's name cannot be quoted. What is no name is, so that it fails as a name.
  return /^\w+$/.test(name) ? name : quoteName(name);
}

export function byCodePoint(value: Sql): Sql {
  return infix(value, "COLLATE", BINARY);
}

/** The column as it is stored, with its own collation. */
export function bareColumn({ source, column }: ColumnExpression): Sql {
  return sql(
    source === undefined ? quoteName(column) : `${quoteName(source)}.${quoteName(column)}`,
  );
}

/** Values that meet as text. With no column among them, they would follow the database's locale. */
export function exactValues(nodes: readonly QueryExpression[], printer: Printer): Sql[] {
  const isSettled = nodes.some(hasCollation);
  return nodes.map((node, index) => {
    const value = printer.value(node);
    const isText = node.type.kind === "string" || node.type.kind === "enum";
    return index === 0 && isText && !isSettled ? byCodePoint(value) : value;
  });
}

/** Functions count, since each passes its operands through `exactValues`. */
function hasCollation(node: QueryExpression): boolean {
  if (node.type.kind !== "string" && node.type.kind !== "enum") return false;
  switch (node.kind) {
    case "constant":
      return false;
    case "operation":
      return node.operands.some(hasCollation);
    case "case":
      return [...node.branches.map(({ then }) => then), node.otherwise].some(
        (result) => result && hasCollation(result),
      );
    case "cast":
      return node.operand.type.kind === "string" && hasCollation(node.operand);
    default:
      return true;
  }
}
