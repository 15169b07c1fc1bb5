import type { ast } from "../../grammar/index.js";
import type { CustomScalar } from "../schema/schema.js";
import type { Declaration } from "./state/context.js";
import { isBuiltIn, resolveType } from "./type-references.js";

export function checkScalar(
  declaration: Declaration<ast.ScalarDeclaration>,
): CustomScalar | undefined {
  const { node, context, declared } = declaration;
  const { base, module } = node;
  if (module?.value.trim() === "") {
    context.report("invalid-argument", module, { expected: "the path of the converter's module" });
  }
  const named = isBuiltIn(base.name.text)
    ? undefined
    : context.project.declarations.get(base.name.text);
  if (base.list || base.optional || (named && named.node.kind !== "enum")) {
    if (named) context.use(base.name, named.declared);
    return context.report("invalid-type", base, {
      problem: "A scalar is stored as one value of a built-in type or an enum",
      remedy: "Put `?` or `[]` on the fields that use it.",
    });
  }
  const resolved = resolveType(context, base);
  if (resolved?.kind !== "value") return undefined;
  return { ...declared, base: resolved.type, module: module?.value ?? "" };
}
