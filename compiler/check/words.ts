import type { ast } from "../../grammar/index.js";

/** The names of `a` or `a.b`. A field may be called `true` or `null`, which parse as literals. */
export function pathOf(node: ast.Expression): readonly [ast.Name, ...ast.Name[]] | undefined {
  if (node.kind === "reference") return node.path;
  if (node.kind !== "boolean" && node.kind !== "null") return undefined;
  return [{ kind: "name", text: node.text, quoted: false, range: node.range }];
}

/** A lone name, or a string that stands for one. */
export function wordOf(node: ast.Expression): string | undefined {
  if (node.kind === "string") return node.value;
  const path = pathOf(node);
  return path?.length === 1 ? path[0].text : undefined;
}

/** Where a list is expected, one item may stand without brackets. */
export function itemsOf(node: ast.Expression): readonly ast.Expression[] {
  return node.kind === "list" ? node.items : [node];
}
