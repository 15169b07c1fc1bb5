import type { ast } from "../../../grammar/index.js";
import { unquote, type SqlToken } from "../../../runtime/for-compiler.js";
import { columnOf, constantOf } from "../../schema/expression-tools.js";
import type { Expression } from "../../schema/expression.js";
import type { ColumnField } from "../../schema/schema.js";
import type { Purpose } from "../expressions/index.js";
import { unstorable } from "../names.js";
import type { Block } from "../state/block.js";
import { invalidValue } from "../values/invalid.js";
import { readVerbatim } from "../values/verbatim-sql.js";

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
  purpose: Purpose,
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
  const readings = readVerbatim(context, argument, text);
  if (!readings) return undefined;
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
