import { CompletionItemKind, SymbolKind } from "vscode-languageserver/node.js";
import type { SchemaSymbol } from "../check/index.js";
import type { CompletionKind, OutlineItem } from "../ide/index.js";

export const completionKinds: Record<CompletionKind, CompletionItemKind> = {
  enum: CompletionItemKind.Enum,
  model: CompletionItemKind.Class,
  single: CompletionItemKind.Class,
  view: CompletionItemKind.Interface,
  type: CompletionItemKind.Struct,
  mixin: CompletionItemKind.Interface,
  union: CompletionItemKind.Struct,
  scalar: CompletionItemKind.TypeParameter,
  builtIn: CompletionItemKind.TypeParameter,
  keyword: CompletionItemKind.Keyword,
  attribute: CompletionItemKind.Property,
  argument: CompletionItemKind.Property,
  function: CompletionItemKind.Function,
  field: CompletionItemKind.Field,
  member: CompletionItemKind.EnumMember,
  parameter: CompletionItemKind.Variable,
  alias: CompletionItemKind.Reference,
  value: CompletionItemKind.Value,
};

export const symbolKinds: Record<SchemaSymbol["kind"] | OutlineItem["kind"], SymbolKind> = {
  database: SymbolKind.Namespace,
  store: SymbolKind.Namespace,
  enum: SymbolKind.Enum,
  model: SymbolKind.Class,
  single: SymbolKind.Class,
  view: SymbolKind.Interface,
  type: SymbolKind.Struct,
  mixin: SymbolKind.Interface,
  union: SymbolKind.Struct,
  scalar: SymbolKind.TypeParameter,
  query: SymbolKind.Function,
  function: SymbolKind.Function,
  seed: SymbolKind.Array,
  field: SymbolKind.Field,
  relation: SymbolKind.Field,
  member: SymbolKind.EnumMember,
  enumMember: SymbolKind.EnumMember,
  parameter: SymbolKind.Variable,
  alias: SymbolKind.Variable,
};
