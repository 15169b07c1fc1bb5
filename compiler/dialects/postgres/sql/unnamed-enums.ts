// A query that names no enum's type stays valid when a migration renames that under a running program.
import { constantOf } from "../../../schema/expression-tools.js";
import { childrenOf, mapChildren } from "../../../schema/query-tools.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { Printer } from "../../shared/sql/dialect.js";
import { literal } from "./literals.js";

/** The server gives all of their operands one type. */
const UNIFYING = [
  "=",
  "<>",
  "<",
  "<=",
  ">",
  ">=",
  "isDistinct",
  "in",
  "inList",
  "coalesce",
  "case",
];

/** Drops the casts of the node's enum values, where a column beside them says what they are. */
export function withoutEnumCasts(
  node: QueryExpression,
  name: string,
  printer: Printer,
): QueryExpression {
  if (printer.place !== "statement") return node;
  if (name === "isNull") return mapChildren(node, (operand) => anyType(operand));
  const isColumn = ({ kind, type }: QueryExpression): boolean =>
    kind === "column" && type.kind === "enum";
  if (!UNIFYING.includes(name) || !childrenOf(node).some(isColumn)) return node;
  return mapChildren(node, (operand) => uncastEnum(operand, "compared", printer));
}

/** For a value that meets an enum's column. */
export function uncastEnum(
  value: QueryExpression,
  typedBy: string,
  { enums }: Printer,
): QueryExpression {
  const element = value.type.kind === "list" ? value.type.element : value.type;
  if (element.kind !== "enum") return value;
  if (value.kind === "parameter") return { ...value, typedBy };
  return value.kind === "constant"
    ? written(value, literal(value.value, value.type, enums).text)
    : value;
}

/** Whether a parameter is null does not depend on its type, and COALESCE settles on text. */
function anyType(value: QueryExpression): QueryExpression {
  if (value.kind !== "parameter" || value.type.kind !== "enum") return value;
  const { type, nullable } = value;
  const operands = [{ ...value, typedBy: "tested" }, written(value, "NULL")];
  return { kind: "call", name: "coalesce", operands, type, nullable };
}

function written({ type, nullable }: QueryExpression, text: string): QueryExpression {
  return {
    kind: "call",
    name: "sql",
    operands: [constantOf(text, { kind: "string" })],
    type,
    nullable,
  };
}
