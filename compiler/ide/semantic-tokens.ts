import { childrenOf, walk, type ast, type Range } from "../../grammar/index.js";
import type { SymbolKind } from "../check/index.js";
import type { Cursor } from "./analysis.js";

/** As the Language Server Protocol and most themes name them. */
export const NAME_ROLES = [
  ...["namespace", "class", "enum", "struct", "type", "property", "enumMember"],
  ...["function", "parameter", "variable"],
] as const;

export type NameRole = (typeof NAME_ROLES)[number];

export interface ClassifiedName extends Range {
  readonly role: NameRole;
  readonly isDefinition: boolean;
}

const symbolRoles: Record<SymbolKind, NameRole> = {
  enum: "enum",
  type: "struct",
  mixin: "struct",
  union: "type",
  scalar: "type",
  model: "class",
  single: "class",
  view: "class",
  query: "function",
  function: "function",
  seed: "function",
  member: "enumMember",
  field: "property",
  relation: "property",
  parameter: "parameter",
  alias: "variable",
};

/** For a name that is no symbol, by the node that holds it. */
const parentRoles: Partial<Record<ast.Node["kind"], NameRole>> = {
  database: "namespace",
  store: "namespace",
  typeReference: "type",
  call: "function",
  argument: "parameter",
  field: "property",
  property: "property",
  reference: "variable",
  resultColumn: "property",
};

/** What each name is, which a pattern cannot tell: a field called `order` is no keyword. */
export function classifyNames({ analysis, file }: Cursor): ClassifiedName[] {
  const occurrences = analysis.symbols.inFile(file.source.path);
  const byStart = new Map(occurrences.map((occurrence) => [occurrence.location.start, occurrence]));
  const names: ClassifiedName[] = [];
  walk(file.tree, (node) => {
    for (const child of childrenOf(node)) {
      const occurrence = byStart.get(child.range.start);
      const isQuotedName = child.kind === "string" && occurrence?.symbol.kind === "field";
      if ((child.kind !== "name" && !isQuotedName) || child.broken) continue;
      const role = occurrence ? symbolRoles[occurrence.symbol.kind] : parentRoles[node.kind];
      const isDefinition = occurrence?.isDefinition ?? false;
      if (role) names.push({ ...child.range, role, isDefinition });
    }
  });
  return names.sort((a, b) => a.start - b.start);
}
