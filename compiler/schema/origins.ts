import type { ColumnExpression, Origin } from "./expression.js";
import type { QueryExpression } from "./query-tree.js";

/** The stored columns whose collations a text takes on. Any other value has only its own. */
export function originsOf(value: QueryExpression): readonly Origin[] {
  if (value.kind === "column") return value.origins ?? [{ collation: value.collation }];
  if (value.kind === "subquery") return originsOf(value.element);
  return value.type.kind === "string" ? textsIn(value).flatMap(originsOf) : [];
}

export function isInFormula({ origins }: ColumnExpression): boolean {
  return origins?.some(({ inFormula }) => inFormula) ?? false;
}

/** The texts that a node compares, or makes its own value of. */
export function textsIn(value: QueryExpression): QueryExpression[] {
  return operandsOf(value).filter(({ type }) => type.kind === "string");
}

function operandsOf(value: QueryExpression): readonly QueryExpression[] {
  switch (value.kind) {
    case "operation":
    case "call":
    case "aggregate":
    case "construct":
      return value.operands;
    case "case":
      return [...value.branches.map(({ then }) => then), ...[value.otherwise ?? []].flat()];
    case "cast":
    case "inList":
      return [value.operand];
    case "inQuery":
      return [value.operand, value.element];
    default:
      return [];
  }
}

/** For a column that stands for these values: each origin once, or nothing if all are ordinary. */
export function sharedOrigins(values: readonly QueryExpression[]): Origin[] | undefined {
  const texts = new Set(values.flatMap(originsOf).map((origin) => JSON.stringify(origin)));
  if ([...texts].every((text) => text === "{}")) return undefined;
  return [...texts].sort().map((text) => JSON.parse(text) as Origin);
}
