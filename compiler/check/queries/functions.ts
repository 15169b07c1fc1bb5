import type { ast } from "../../../grammar/index.js";
import type { ColumnField } from "../../schema/schema.js";
import type { Placed } from "../declarations.js";
import type { DeclaredFunction } from "../expressions/function-table.js";
import { declareName } from "../names.js";
import type { Claimant } from "../state/context.js";
import { readShape } from "./shapes.js";

/** The functions that the schema declares, by their names in lower case. */
export function checkFunctions(
  declarations: readonly Placed<ast.FunctionDeclaration>[],
): Map<string, DeclaredFunction> {
  const functions = new Map<string, DeclaredFunction>();
  const names = new Map<string, Claimant>();
  for (const { node, context } of declarations) {
    const key = node.name.text.toLowerCase();
    if (!declareName(context, names, { ...node.name, text: key }, "this project")) continue;
    const invalid = (place: ast.NodeBase, problem: string): undefined =>
      context.report("invalid-function", place, { problem });
    if (!/^[a-z_]\w*$/.test(key))
      invalid(node.name, "A function's name can have only the letters A to Z, digits and `_`");
    const declared = context.declared(node);
    const symbol = context.project.symbols.define("function", declared);
    const fieldOf = (part: ast.Parameter): ColumnField | undefined => {
      if (part.default) return invalid(part.default, "A function's parameter has no default");
      const [field] = readShape([part], symbol, context, part.type !== node.result).fields;
      if (!field || field.kind === "column") return field;
      return invalid(part.type, "A function takes and gives single values; use `json<T>`");
    };
    const parameters = node.parameters.map(fieldOf);
    const { name, result: type, range, aggregate } = node;
    const result = node.broken ? undefined : fieldOf({ kind: "parameter", name, type, range });
    const known = parameters.filter((field) => field !== undefined);
    const isWhole = known.length === parameters.length;
    functions.set(key, {
      declared,
      parameters: known,
      result: isWhole ? result : undefined,
      aggregate,
    });
  }
  return functions;
}
