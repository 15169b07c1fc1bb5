import { spellName } from "../../../grammar/index.js";
import { portableFunctions } from "../../check/expressions/index.js";
import {
  declarationsOf,
  findDeclaration,
  isNamedType,
  type Analysis,
  type NamedType,
} from "../analysis.js";
import type { FieldInfo } from "../fields.js";

export type CompletionKind =
  | NamedType["kind"]
  | ("keyword" | "builtIn" | "attribute" | "argument" | "function")
  | ("field" | "member" | "parameter" | "alias" | "value");

export interface Completion {
  readonly label: string;
  readonly kind: CompletionKind;
  readonly detail?: string | undefined;
  readonly doc?: string | undefined;
  /** What is inserted, if not the label. */
  readonly text?: string;
  /** The same with tab stops, for editors that have them. */
  readonly snippet?: string | undefined;
}

export function keywords(...words: string[]): Completion[] {
  return words.map((label) => ({ label, kind: "keyword" }));
}

export function choices(values: readonly string[] = []): Completion[] {
  return values.map((label) => ({ label, kind: "value" }));
}

export function named(
  kind: CompletionKind,
  name: string,
  detail?: string,
  doc?: string,
): Completion {
  return { label: name, kind, text: spellName(name), detail, doc };
}

/** A name followed by its colon. */
export function label(kind: CompletionKind, name: string, doc?: string): Completion {
  return { label: name, kind, text: `${spellName(name)}: `, doc };
}

export function fieldItems(fields: readonly FieldInfo[]): Completion[] {
  return fields.map(({ name, type, doc }) => named("field", name, type, doc));
}

export function declared(analysis: Analysis, ...kinds: NamedType["kind"][]): Completion[] {
  return declarationsOf(analysis)
    .filter(isNamedType)
    .filter(({ kind, name }) => kinds.includes(kind) && !name.broken)
    .map(({ kind, name, doc }) => named(kind, name.text, kind, doc));
}

/** The words that are values of a type: an enum's members, or `true` and `false`. */
export function valuesOf(analysis: Analysis, typeName: string): Completion[] {
  if (typeName === "bool") return choices(["true", "false"]);
  const node = findDeclaration(analysis, typeName)?.node;
  if (node?.kind !== "enum") return [];
  return node.members.map(({ name, doc }) => named("member", name.text, typeName, doc));
}

export function call(name: string, signature: string, doc: string): Completion {
  const snippet = signature.endsWith("()") ? `${name}()` : `${name}($0)`;
  return { label: name, kind: "function", detail: signature, doc, snippet };
}

export function functionItems(inQuery: boolean): Completion[] {
  return portableFunctions
    .filter(({ group }) => inQuery || (group !== "aggregate" && group !== "window"))
    .map(({ name, signature, doc }) => call(name, signature, doc));
}

export const OPERAND_WORDS = keywords("not", "case", "cast", "null", "true", "false");
export const OPERATOR_WORDS = keywords(
  ...["and", "or", "is null", "is not null", "in", "not in", "like", "ilike", "between"],
);
