import type { ast } from "../../../grammar/index.js";
import type { Spot } from "../spot.js";

/** The names before the one being typed, as `p.home` in `p.home.ci`. */
export function qualifiers({ around: [node], name }: Spot): readonly ast.Name[] {
  return node?.kind === "reference" && name ? node.path.slice(0, node.path.indexOf(name)) : [];
}

/** The field that the value being typed is compared with or assigned to. */
export function counterpart({ around: [node, parent, outer] }: Spot): ast.Reference | undefined {
  let other: ast.Node | undefined;
  if (parent?.kind === "binary") other = parent.left === node ? parent.right : parent.left;
  else if (parent?.kind === "assignment") other = parent.column;
  else if (parent?.kind === "list" && outer?.kind === "in") other = outer.operand;
  return other?.kind === "reference" && other !== node ? other : undefined;
}

/** The names of the columns that a statement gives, where it spells them out. */
export function outputsOf(node: ast.Statement | ast.SelectBody | undefined): ast.Name[] {
  if (node?.kind === "select") return outputsOf(node.body);
  if (node?.kind === "setOperation") return outputsOf(node.left);
  if (node?.kind === "values") return [];
  const list = node?.kind === "selectCore" ? node.items : node?.returning;
  return (list ?? []).flatMap((item) => {
    if (item.kind === "star") return [];
    return (
      item.alias ?? (item.expression.kind === "reference" ? item.expression.path.slice(-1) : [])
    );
  });
}
