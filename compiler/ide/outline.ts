import { childrenOf, walk, type ast, type ParsedFile, type Range } from "../../grammar/index.js";
import { textOf } from "./analysis.js";

type Listed = ast.Declaration | ast.Field | ast.EnumMember;

export interface OutlineItem {
  readonly kind: Listed["kind"];
  readonly name: string;
  readonly detail: string;
  readonly range: Range;
  readonly nameRange: Range;
  readonly children: readonly OutlineItem[];
}

export function outline(file: ParsedFile): OutlineItem[] {
  const itemsOf = (nodes: readonly Listed[]): OutlineItem[] =>
    nodes
      .filter((node) => node.name?.text.trim() !== "")
      .map((node) => ({
        kind: node.kind,
        name: node.name?.text ?? node.kind,
        detail:
          node.kind === "field"
            ? textOf(file, node.type)
            : node.kind === "enumMember"
              ? ""
              : node.kind,
        range: node.range,
        nameRange: (node.name ?? node).range,
        children: itemsOf(childrenOf(node).filter(isMember)),
      }));
  return itemsOf(file.tree.declarations);
}

function isMember(node: ast.Node): node is ast.Field | ast.EnumMember | ast.QueryDeclaration {
  return node.kind === "field" || node.kind === "enumMember" || node.kind === "query";
}

export interface Fold extends Range {
  /** Code ends in a bracket, whose line stays in view. */
  readonly kind: "code" | "comment";
}

const foldable = new Set<ast.Node["kind"]>([
  ...(["database", "store", "enum", "model", "single", "type", "view", "query", "seed"] as const),
  ...(["mixin", "union"] as const),
  ...(["object", "list", "subquery", "exists", "commonTable", "case", "string"] as const),
]);

/** Whether each spans several lines is for the caller to see. */
export function folds({ tree, comments, source }: ParsedFile): Fold[] {
  const found: Fold[] = [];
  walk(tree, (node) => {
    if (foldable.has(node.kind)) found.push({ kind: "code", ...node.range });
  });
  for (const { start, end } of comments) {
    const last = found.at(-1);
    const continues =
      last?.kind === "comment" && /^\r?\n[ \t]*$/.test(source.text.slice(last.end, start));
    if (continues) found.pop();
    found.push({ kind: "comment", start: continues ? last.start : start, end });
  }
  return found;
}
