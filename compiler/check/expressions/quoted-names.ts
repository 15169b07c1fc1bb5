// Double quotes make a name in SQL, and a string in the rest of a schema.
import { pathTo, spellName, spellSqlString, walk, type ast } from "../../../grammar/index.js";
import { parseDecimal } from "../../../runtime/for-compiler.js";
import { replaceWith, suggest } from "../../diagnostics/index.js";
import type { ColumnField } from "../../schema/schema.js";
import type { ValueType } from "../../schema/types.js";
import { fail, locationOf, withoutParentheses, type Context } from "./context.js";
import { isWrittenAsText, readText } from "./literals.js";
import { roleOf } from "./quoted-roles.js";
import { peek, scopeChain, type Slot } from "./scope.js";
import { areCompatible } from "./types.js";

type Reading = "string" | "field";

const quotingRoots = new WeakMap<ast.Node, boolean>();

/** The node, or the name that its double quotes hold. `hint` is the type that is wanted. May warn. */
export function withQuotedName(
  written: ast.Expression,
  context: Context,
  hint?: ValueType,
): ast.Expression {
  const node = withoutParentheses(written);
  const text = node.kind === "string" && node.doubleQuoted && nameIn(node, context, hint);
  if (!text) return written;
  const { range } = node;
  return { kind: "reference", path: [{ kind: "name", text, quoted: true, range }], range };
}

export function mayBeQuotedName(node: ast.Expression, context: Context): boolean {
  return node.kind === "string" && !!node.doubleQuoted && !!fieldNamed(node.value, context);
}

function nameIn(node: ast.StringLiteral, context: Context, hint?: ValueType): string | undefined {
  const slot = fieldNamed(node.value, context);
  const isStandard = quotesNames(context.root);
  if (!slot && !isStandard) return undefined;
  const role = roleOf(node, context);
  if (role === "string") return undefined;
  if (!slot) return node.value;
  if (isStandard) return slot.name;
  const isMistyped = !suitsText(node, hint, context);
  if (isMistyped && !isInCast(node, context)) return slot.name;
  const fits = !hint || (slot.kind === "value" && areCompatible(slot.value.type, hint));
  if (!isMistyped && role !== "name" && !(role === "compared" && fits)) return undefined;
  // A string would pass the checker too, so the field is only the likelier of two readings.
  warnOfReading(node, slot.name, "field", "field", context);
  return slot.name;
}

/** SQL that was written for the database has the names of its columns. */
function fieldNamed(name: string, { scope, site }: Context): Slot | undefined {
  const slot =
    peek(scope, name) ??
    slotsIn(scope).find(({ declared }) => (declared as ColumnField | undefined)?.column === name) ??
    (site?.pasted ? peek(scope, name, true) : undefined);
  return slot?.kind === "unusable" ? undefined : slot;
}

function slotsIn(scope: Context["scope"]): Slot[] {
  return scopeChain(scope).flatMap(({ sources }) => sources.flatMap(({ slots }) => slots));
}

/** Whether it has double quotes where only a name can stand, and so follows SQL throughout. */
function quotesNames(root: ast.Node): boolean {
  let found = quotingRoots.get(root);
  if (found !== undefined) return found;
  found = false;
  walk(root, (node) => void (found ||= node.kind === "name" && node.doubleQuoted === true));
  quotingRoots.set(root, found);
  return found;
}

/** A cast hints at its own type, and takes text all the same. */
function isInCast({ range }: ast.StringLiteral, { root }: Context): boolean {
  return pathTo(root, range.start + 1).some(({ kind }) => kind === "cast");
}

function suitsText(
  node: ast.StringLiteral,
  type: ValueType | undefined,
  context: Context,
): boolean {
  if (!type || type.kind === "string") return true;
  if (type.kind === "decimal") return parseDecimal(node.value) !== undefined;
  const quiet = { ...context, report() {}, onReference() {} };
  return isWrittenAsText(type) && readText(node.value, type, node, quiet) !== undefined;
}

/** For text that is read as a string: warns where its author may have meant a field. */
export function vetQuotedString(node: ast.StringLiteral, context: Context): void {
  if (!node.doubleQuoted) return;
  const names = slotsIn(context.scope).flatMap((it) => (it.kind === "unusable" ? [] : it.name));
  const named = fieldNamed(node.value, context)?.name;
  const field = named ?? suggest(node.value, names);
  if (field === undefined) return;
  const role = roleOf(node, context);
  if (role === "string" || (role === "either" && named === undefined)) return;
  warnOfReading(node, field, "string", named === undefined ? "field" : "string", context);
}

function warnOfReading(
  node: ast.StringLiteral,
  field: string,
  taken: Reading,
  likelier: Reading,
  context: Context,
): void {
  const spellings = [spellSqlString(node.value), spellName(field)];
  if (likelier === "field") spellings.reverse();
  const fixes = spellings.map((text) => replaceWith(locationOf(node, context), text));
  fail(context, node, "ambiguous-quotes", { text: node.value, field, taken }, { fixes });
}
