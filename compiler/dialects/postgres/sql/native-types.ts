// A parameter that is cast to `text` would make a `citext` or a `char(n)` compare as plain text.
import { createHash } from "node:crypto";
import type { Origin } from "../../../schema/expression.js";
import { originsOf } from "../../../schema/origins.js";
import { childrenOf, mapChildren } from "../../../schema/query-tools.js";
import type { QueryExpression } from "../../../schema/query-tree.js";
import type { Printer } from "../../shared/sql/dialect.js";
import { uncastEnum, withoutEnumCasts } from "./unnamed-enums.js";

/** Those that mean the same as the type which a parameter is cast to. */
const USUAL_TYPE =
  /^(text|varchar|character varying|float8|double precision)\s*(\(\d+\))?(\[\])?$/i;

/** What has a form for such types, and so must not be steered to that for `text`. */
const OVERLOADED = [
  ...["=", "<>", "<", "<=", ">", ">=", "isDistinct", "in", "inList"],
  ...["case", "coalesce", "strpos", "contains", "replace"],
];

function hasOwnType({ native, opaque }: Origin): boolean {
  return opaque ?? (native?.postgres !== undefined && !USUAL_TYPE.test(native.postgres));
}

function isLoose(value: QueryExpression): boolean {
  if (value.kind !== "parameter" || value.typedBy) return false;
  const { kind } = value.type.kind === "list" ? value.type.element : value.type;
  return kind === "string" || kind === "float";
}

function typedBy(value: QueryExpression, neighbour: string): QueryExpression {
  if (value.kind !== "parameter" || !isLoose(value)) return value;
  return { ...value, typedBy: createHash("sha256").update(neighbour).digest("hex") };
}

/** Leaves the node's parameters for the server to type, where they meet such a column. */
export function typeParameters(node: QueryExpression, printer: Printer): QueryExpression {
  const name =
    node.kind === "operation" ? node.operator : node.kind === "call" ? node.name : node.kind;
  const operands = OVERLOADED.includes(name) ? childrenOf(node) : [];
  const neighbour =
    operands.some(isLoose) &&
    operands.find((it) => it.type.kind !== "bool" && originsOf(it).some(hasOwnType));
  if (!neighbour) return withoutEnumCasts(node, name, printer);
  const use = `${name} ${printer.among([neighbour]).print(neighbour).text}`;
  return mapChildren(node, (operand) => typedBy(operand, use));
}

export function assigned(
  value: QueryExpression,
  origins: readonly Origin[],
  printer: Printer,
): QueryExpression {
  const own = origins.find(hasOwnType);
  return own ? typedBy(value, own.native!.postgres!) : uncastEnum(value, "assigned", printer);
}
