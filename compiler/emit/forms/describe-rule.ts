import type { Expression, OperationExpression } from "../../schema/expression.js";
import type { ColumnField } from "../../schema/schema.js";

/** A check's condition over the fields' own names. One with a `case` is too long to be of help. */
export function describeRule(rule: Expression, fields: readonly ColumnField[]): string | undefined {
  let isReadable = true;

  function describe(node: Expression): string {
    switch (node.kind) {
      case "column":
        return fields.find(({ column }) => column === node.column)?.path.join(".") ?? node.column;
      case "constant":
        return node.type.kind === "string" ? JSON.stringify(node.value) : String(node.value);
      case "cast":
        return describe(node.operand);
      case "call":
        if (node.name === "sql" && node.operands[0]?.kind === "constant")
          return String(node.operands[0].value);
        return `${node.name}(${node.operands.map(describe).join(", ")})`;
      case "operation":
        return operation(node);
      case "case":
        isReadable = false;
        return "";
    }
  }

  function operation({ operator, operands }: OperationExpression): string {
    const parts = operands.map((operand) => {
      const inner = operand.kind === "cast" ? operand.operand : operand;
      return inner.kind === "operation" ? `(${describe(inner)})` : describe(inner);
    });
    const [first, ...rest] = parts;
    switch (operator) {
      case "not":
        return `not ${first}`;
      case "negate":
        return `-${first}`;
      case "isNull":
        return `${first} is null`;
      case "isDistinct":
        return parts.join(" differs from ");
      case "in":
        return `${first} in (${rest.join(", ")})`;
      case "like":
      case "ilike":
        return `${first} ${operator} ${rest[0]}`;
      default:
        return parts.join(` ${operator} `);
    }
  }

  const text = describe(rule);
  return isReadable ? text : undefined;
}
