import type { Node } from "./ast/index.js";

function isNode(value: unknown): value is Node {
  return typeof value === "object" && value !== null && "kind" in value;
}

/** The nodes directly below `node`, in source order. */
export function childrenOf(node: Node): Node[] {
  const children: Node[] = [];
  for (const value of Object.values(node)) {
    if (Array.isArray(value)) for (const item of value) children.push(item);
    else if (isNode(value)) children.push(value);
  }
  return children.sort((a, b) => a.range.start - b.range.start);
}

/** Visits parents before their children, in source order. Return `false` to skip the children. */
export function walk(node: Node, visit: (node: Node) => boolean | void): void {
  if (visit(node) === false) return;
  for (const child of childrenOf(node)) walk(child, visit);
}

/** The nodes that touch `offset`, from `root` inwards. Of two neighbours, the later one wins. */
export function pathTo(root: Node, offset: number): Node[] {
  const inner = childrenOf(root).findLast(
    ({ range }) => range.start <= offset && offset <= range.end,
  );
  return inner ? [root, ...pathTo(inner, offset)] : [root];
}
