import type { ast } from "../../../grammar/index.js";
import { tokenizeSql, unquote, type SqlToken } from "../../../runtime/migrations/sql-tokens.js";
import { targetSql } from "../../dialects/sql/targets.js";
import { columnOf, constantOf } from "../../model/expression-tools.js";
import type { Expression } from "../../model/expression.js";
import type { ColumnField } from "../../model/schema.js";
import type { TableExpressionSite } from "../expressions/index.js";
import { unstorable } from "../names.js";
import { invalidValue } from "../values/constants.js";
import type { Block } from "./block.js";

export function isVerbatim(node: ast.Expression): node is ast.Call {
  return node.kind === "call" && node.name.text.toLowerCase() === "sql";
}

/**
 * `sql("...")` as the whole of an expression. Its operands are the text and then the columns that
 * it names, so that migrations know what it depends on.
 */
export function checkVerbatim(
  { context, columns, node: owner }: Block,
  node: ast.Call,
  purpose: TableExpressionSite["purpose"],
  field?: ColumnField,
): Expression | undefined {
  if (node.broken) return undefined;
  const [argument, extra] = node.arguments;
  if (argument?.kind !== "string" || extra || unstorable(argument.value)) {
    return invalidValue(context, node, '`sql` is written `sql("...")`');
  }
  if (owner.kind === "type") {
    const problem = "`sql(...)` cannot be in a `type`, whose columns are named anew at each use";
    return invalidValue(context, node, problem);
  }
  const text = argument.value.trim();
  const readings = context.project.settings.targets.map((target) =>
    tokenizeSql(text, targetSql(target).syntax),
  );
  if (!readings.every(isOneExpression)) {
    const problem = "This must be one SQL expression, with no comment and no `;`";
    return invalidValue(context, argument, problem);
  }
  const names = readings
    .flatMap((tokens) => tokens.filter((token, index) => namesColumn(token, tokens, index)))
    .map((token) => unquote(token).toLowerCase());
  const read = names.flatMap((name) =>
    columns.filter((each) => each !== field && each.column.toLowerCase() === name),
  );
  return {
    kind: "call",
    name: "sql",
    operands: [constantOf(text, { kind: "string" }), ...[...new Set(read)].map(columnOf)],
    type: field?.type ?? { kind: purpose === "indexPart" ? "string" : "bool" },
    nullable: field?.nullable ?? true,
  };
}

/** Not a function, nor the type in a cast. */
function namesColumn({ kind }: SqlToken, tokens: readonly SqlToken[], index: number): boolean {
  if (kind !== "word" && kind !== "name") return false;
  return tokens[index + 1]?.text !== "(" && tokens[index - 1]?.text !== "::";
}

/** Nothing in it can reach past the parentheses that it is put in. */
function isOneExpression(tokens: readonly SqlToken[]): boolean {
  let depth = 0;
  for (const { kind, text } of tokens) {
    if (kind === "comment" || [";", "'", '"'].includes(text)) return false;
    if (text === "(") depth++;
    if (text === ")" && --depth < 0) return false;
  }
  return tokens.length > 0 && depth === 0;
}
