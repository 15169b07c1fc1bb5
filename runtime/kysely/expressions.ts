import { expressionBuilder, isExpression } from "kysely";
import type { Model } from "../catalog/model.js";
import type { Sql } from "../sql-text/fragment.js";
import { kindOf } from "../values/invalid-value.js";
import { encodeCondition } from "./encode-values.js";
import { fragmentOf } from "./fragments.js";
import { tablesRead } from "./tables.js";

/** A Kysely expression in `where`, or a callback that returns one. */
export function readExpression(model: Model, filter: unknown): { sql: Sql; reads: string[] } {
  const expression: unknown = typeof filter === "function" ? filter(expressionBuilder()) : filter;
  if (!isExpression(expression)) {
    throw model.invalid([], `filter must give a Kysely expression, not ${kindOf(expression)}`);
  }
  const node = encodeCondition(model, expression.toOperationNode());
  return { sql: fragmentOf(node, model.dialect), reads: tablesRead(node) };
}
