import type {
  CallExpression,
  CastExpression,
  ColumnExpression,
  Expression,
  Operator,
} from "./expression.js";
import type { ColumnField } from "./schema.js";
import type { Constant, ValueType } from "./types.js";

export function columnOf(field: ColumnField): ColumnExpression {
  const { column, type, nullable, stored, collation } = field;
  return {
    kind: "column",
    column,
    type,
    nullable,
    ...(stored && stored !== "iso" && { stored }),
    ...(collation && type.kind === "string" && { collation }),
  };
}

export function constantOf(value: Constant, type: ValueType): Expression {
  return { kind: "constant", value, type, nullable: value === null };
}

/** Null where one of its operands is. */
export function callOf<Term extends { readonly nullable: boolean } = never>(
  name: CallExpression["name"],
  operands: readonly Expression<Term>[],
  type: ValueType,
): CallExpression<Term> {
  return { kind: "call", name, operands, type, nullable: operands.some((each) => each.nullable) };
}

export function castOf<Term extends { readonly nullable: boolean } = never>(
  operand: Expression<Term>,
  type: ValueType,
): CastExpression<Term> {
  return { kind: "cast", operand, type, nullable: operand.nullable };
}

/** The column of each part of an index; nothing for a part that is an expression. */
export function partColumns(index: {
  readonly parts: readonly { readonly expression: Expression }[];
}): (string | undefined)[] {
  return index.parts.map(({ expression }) =>
    expression.kind === "column" ? expression.column : undefined,
  );
}

/** A comparison or a logical operation. One operand of `and` or `or` stands for itself. */
export function condition<Term extends { readonly nullable: boolean } = never>(
  operator: Operator,
  ...operands: Expression<Term>[]
): Expression<Term> {
  const [first] = operands;
  if (first && operands.length === 1 && (operator === "and" || operator === "or")) return first;
  const neverNull = operator === "isNull" || operator === "isDistinct";
  const nullable = !neverNull && operands.some((operand) => operand.nullable);
  return { kind: "operation", operator, operands, type: { kind: "bool" }, nullable };
}

/** Holds for the rows that are not soft-deleted, given the column that marks them. */
export function liveRowCondition(marker: ColumnExpression): Expression {
  if (marker.type.kind !== "bool") return condition("isNull", marker);
  if (!marker.nullable) return condition("not", marker);
  return condition("isDistinct", marker, constantOf(true, marker.type));
}

/** Rebuilds the tree from its leaves up, passing each node through `change`. */
export function mapExpression(
  expression: Expression,
  change: (node: Expression) => Expression,
): Expression {
  const map = (child: Expression): Expression => mapExpression(child, change);
  switch (expression.kind) {
    case "column":
    case "constant":
      return change(expression);
    case "operation":
    case "call":
      return change({ ...expression, operands: expression.operands.map(map) });
    case "cast":
      return change({ ...expression, operand: map(expression.operand) });
    case "case":
      return change({
        ...expression,
        branches: expression.branches.map(({ when, then }) => ({
          when: map(when),
          then: map(then),
        })),
        ...(expression.otherwise && { otherwise: map(expression.otherwise) }),
      });
  }
}

/** Every node of the tree, children before their parent. */
export function nodesOf(expression: Expression): Expression[] {
  const nodes: Expression[] = [];
  mapExpression(expression, (node) => {
    nodes.push(node);
    return node;
  });
  return nodes;
}

export function mapColumns(expression: Expression, rename: (column: string) => string): Expression {
  return mapExpression(expression, (node) =>
    node.kind === "column" ? { ...node, column: rename(node.column) } : node,
  );
}

/** The names of the columns that the expression reads, each once. */
export function columnsOf(expression: Expression): string[] {
  const names = nodesOf(expression).flatMap((node) => (node.kind === "column" ? node.column : []));
  return [...new Set(names)];
}
