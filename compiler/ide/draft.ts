import {
  parse,
  walk,
  type ast,
  type ParsedFile,
  type Range,
  type SourceFile,
} from "../../grammar/index.js";
import { check } from "../check/index.js";
import type { Diagnostic } from "../diagnostics/index.js";
import { dialects } from "../dialects/index.js";
import { declarationsOf, type Analysis } from "./analysis.js";

/** The models that an edit names must be whole, so those that they name are checked too. */
const MODEL_DEPTH = 2;

/**
 * A quick answer for the moment after an edit, at a cost that does not grow with the project. Only
 * the edited declarations are parsed, and checked with what they name; elsewhere the earlier
 * diagnostics stand. It serves diagnostics and completion inside `region`, until a whole check.
 */
export interface Draft extends Analysis {
  readonly region: Range;
}

export function draftOf(base: Analysis, source: SourceFile): Draft {
  const { path, text } = source;
  const earlier = base.trees.get(path)!;
  const replaced = changedRegion(earlier, text);
  const growth = text.length - earlier.source.text.length;
  const region = { start: replaced.start, end: replaced.end + growth };
  // The padding gives the nodes their true offsets.
  const padded = " ".repeat(region.start) + text.slice(region.start, region.end);
  const { tree, errors, tokens, comments } = parse({ path, text: padded });
  const { declarations: old } = earlier.tree;
  const upToEdit: ParsedFile = {
    source: { path, text: text.slice(0, region.end) },
    tree: {
      ...tree,
      declarations: [
        ...old.filter(({ range }) => range.start < replaced.start),
        ...tree.declarations,
      ],
    },
    errors,
    tokens,
    comments,
  };
  // The declarations after the edit keep their old offsets, in a file of another name.
  const rest = withDeclarations(
    { ...upToEdit, source: { path: `${path} (rest)`, text: earlier.source.text }, errors: [] },
    old.filter(({ range }) => range.start >= replaced.end),
  );
  const trees = new Map([...base.trees, [path, upToEdit], [rest.source.path, rest]]);
  const checked = check(sliceAround(tree.declarations, trees), dialects);

  const standing = base.diagnostics.flatMap((diagnostic) => {
    const { file, start, end } = diagnostic.location;
    if (file !== path || start < replaced.start) return diagnostic;
    if (isIn(replaced, start)) return [];
    return { ...diagnostic, location: { file, start: start + growth, end: end + growth } };
  });
  const fresh = checked.diagnostics.filter(
    ({ location }) => location.file === path && location.start >= region.start,
  );
  return {
    ...base,
    ...checked,
    trees,
    region,
    diagnostics: [...standing, ...fresh].map(withoutOtherPlaces),
    sources: base.sources.map((other) => (other.path === path ? source : other)),
    review: undefined,
  };
}

function isIn({ start, end }: Range, offset: number): boolean {
  return start <= offset && offset < end;
}

/** The whole declarations of the earlier file around all that differs. */
function changedRegion({ source, tree }: ParsedFile, after: string): Range {
  const before = source.text;
  const shorter = Math.min(before.length, after.length);
  let head = 0;
  while (head < shorter && before.charCodeAt(head) === after.charCodeAt(head)) head++;
  let tail = 0;
  while (head + tail < shorter && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  const starts = tree.declarations.map(({ range }) => range.start);
  return {
    start: starts.findLast((start) => start < head) ?? 0,
    end: starts.find((start) => start > before.length - tail) ?? before.length,
  };
}

/** The files with only the edited declarations and those that they need. */
function sliceAround(edited: readonly ast.Declaration[], trees: Analysis["trees"]): ParsedFile[] {
  const needed = neededBy(edited, declarationsOf({ trees }));
  const keep = (node: ast.Declaration): ast.Declaration | [] =>
    edited.includes(node) ? node : needed.has(node) ? withoutQueries(node) : [];
  return [...trees.values()].map((file) =>
    withDeclarations(file, file.tree.declarations.flatMap(keep)),
  );
}

function withDeclarations(
  { source, tree, errors }: ParsedFile,
  declarations: readonly ast.Declaration[],
): ParsedFile {
  return { source, tree: { ...tree, declarations }, errors, tokens: [], comments: [] };
}

function withoutQueries(node: ast.Declaration): ast.Declaration {
  return "queries" in node ? { ...node, queries: [] } : node;
}

/** They may point at offsets that have moved. */
function withoutOtherPlaces(diagnostic: Diagnostic): Diagnostic {
  return { ...diagnostic, related: [], fixes: [] };
}

function neededBy(
  edited: readonly ast.Declaration[],
  all: readonly ast.Declaration[],
): Set<ast.Declaration> {
  // Of two with one name, the first counts.
  const byName = new Map(all.toReversed().map((node) => [node.name?.text, node]));
  const depths = new Map<ast.Declaration, number>();
  const queue = edited.map((node) => ({ node, depth: 0 }));
  for (const { node: user, depth: reached } of queue) {
    walk(reached === 0 ? user : withoutQueries(user), (name) => {
      const node = name.kind === "name" ? byName.get(name.text) : undefined;
      if (!node) return;
      const depth = reached + (node.kind === "model" ? 1 : 0);
      if (depth > MODEL_DEPTH || depth >= (depths.get(node) ?? Infinity)) return;
      depths.set(node, depth);
      queue.push({ node, depth });
    });
  }
  return new Set([
    ...depths.keys(),
    ...all.filter(({ kind }) => kind === "database" || kind === "store"),
  ]);
}
