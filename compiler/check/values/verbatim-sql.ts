import type { ast } from "../../../grammar/index.js";
import { tokenizeSql, type SqlToken } from "../../../runtime/for-compiler.js";
import type { Context } from "../state/context.js";
import { invalidValue } from "./invalid.js";

/** The text of a `sql("...")` as each target reads it, provided that it is one expression. */
export function readVerbatim(
  context: Context,
  where: ast.NodeBase,
  text: string,
): SqlToken[][] | undefined {
  const readings = context.project.settings.targets.map((target) =>
    tokenizeSql(text, context.project.dialects[target].sql.syntax),
  );
  if (readings.every(isOneExpression)) return readings;
  const problem = "This must be one SQL expression, with no comment and no `;`";
  return invalidValue(context, where, problem);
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
