import type { ast } from "../../grammar/index.js";
import type { Union } from "../schema/schema.js";
import { blockNamed, findDeclared } from "./declarations.js";
import { seeAlso, type Context, type Declaration, type Project } from "./state/context.js";
import { checkFitForJson } from "./type-references.js";

/** Reads the names of the variants. Their fields are looked at once every `type` is checked. */
export function checkUnion({ node, context, declared }: Declaration<ast.UnionDeclaration>): Union {
  const variants: string[] = [];
  for (const name of node.variants) {
    if (!findDeclared(context, name, "type")) continue;
    if (variants.includes(name.text)) context.report("repeated-field", name, { field: name.text });
    else {
      variants.push(name.text);
      context.project.afterTypes.push(() => checkVariant(context, name));
    }
  }
  if (node.variants.length === 0 && !node.broken) {
    context.report("empty-declaration", node.name, { name: declared.name, needs: "variant" });
  }
  return { ...declared, fields: [], variants };
}

function checkVariant(context: Context, name: ast.Name): void {
  checkFitForJson(context, name, name.text);
  const rival = blockNamed(context.project, name.text).scope.get("kind");
  if (rival)
    context.report(
      "variant-has-kind",
      name,
      { name: name.text },
      seeAlso(rival.location, "declared here"),
    );
}

/** A variant may have no field, since its `kind` says something. */
export function isVariant({ unions }: Project, type: string): boolean {
  return [...unions.values()].some(({ variants }) => variants.includes(type));
}
