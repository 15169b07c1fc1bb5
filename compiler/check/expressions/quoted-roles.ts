// What the place of text in double quotes says about it, before any type is known.
import { childrenOf, pathTo, type ast } from "../../../grammar/index.js";
import { withoutParentheses, type Context } from "./context.js";
import { functionNamed } from "./function-table.js";
import { peek } from "./scope.js";

/**
 * `name`: a constant would be pointless here. `compared`: the same, but the other side's type has
 * the last word. `string`: only a constant may stand here.
 */
export type Role = "name" | "compared" | "either" | "string";

const COMPARISONS = ["=", "<>", "<", "<=", ">", ">=", "isDistinctFrom", "isNotDistinctFrom"];

/** The nodes from the statement or attribute's argument down to one of its parts. */
type Path = readonly ast.Node[];

export function roleOf(text: ast.StringLiteral, context: Context): Role {
  const whole = pathTo(context.root, text.range.start + 1);
  const path = whole.filter(({ kind }) => kind !== "parenthesized");
  const parent = path.at(-2);
  if (parent?.kind === "like" && is(parent.escape, text)) return "string";
  if (parent?.kind === "call") {
    const { group, name } = functionNamed(parent.name.text) ?? {};
    const [first] = parent.arguments;
    if (!is(first, text)) {
      if (group === "json" || name === "string_agg") return "string";
      const followsName = first && quotesField(first, context) && !readsField(first, context);
      return group === "general" && followsName ? "compared" : "either";
    }
    if (group === "aggregate" || group === "window" || name === "coalesce") return "name";
  }
  return roleOfValue(path, text, context);
}

/** Climbs to the whole value that the text is a part of, and asks what that is used for. */
function roleOfValue(path: Path, text: ast.StringLiteral, context: Context): Role {
  const value = path.at(-1)!;
  const parent = path.at(-2);
  if (readsField(value, context)) return "either";
  if (parent && isTextFormula(parent)) return roleOfValue(path.slice(0, -1), text, context);

  const rivals = parent && comparedWith(parent, value);
  if (rivals) {
    if (rivals.some((rival) => readsField(rival, context))) return "either";
    if (value !== text) return "name";
    const isFirst = rivals.every(({ range }) => range.start > text.range.start);
    if (isFirst || !rivals.some(hasParameter)) return "compared";
    // A parameter that is tested for a word is a switch, unless it has the field's own name.
    const test = path.slice(0, -1);
    const meansField = rivals.some((rival) => isNamesake(rival, text)) || widensWrite(test);
    return meansField && decidesAlone(test, text) ? "compared" : "either";
  }
  if (isHeading(value, parent, text)) return "either";
  // Nobody works out a constant from constants, but a prefix may well be joined to a parameter.
  const isPrefix = value.kind === "binary" && hasParameter(value);
  return (value !== text && !isPrefix) || wantsField(path, context) ? "name" : "either";
}

function isNamesake(node: ast.Node, { value }: ast.StringLiteral): boolean {
  return has(node, (each) => each.kind === "parameterUse" && each.name.text === value);
}

/** Whether the test, with a constant in it, would let a write reach every row for most arguments. */
function widensWrite(path: Path): boolean {
  if (!path.some(({ kind }) => kind === "update" || kind === "delete")) return false;
  const test = path.at(-1)!;
  const isMatch =
    test.kind === "binary"
      ? test.operator === "=" || test.operator === "isNotDistinctFrom"
      : (test.kind === "in" || test.kind === "like") && !test.negated;
  return !isMatch || path.some((node) => node.kind === "unary" && node.operator === "not");
}

/** A label in a result, such as `upper("email") as heading`. */
function isHeading(
  value: ast.Node,
  parent: ast.Node | undefined,
  text: ast.StringLiteral,
): boolean {
  if (value.kind !== "call" || parent?.kind !== "resultColumn" || !parent.alias) return false;
  const changesCase = /^(upper|lower)$/i.test(value.name.text) && is(value.arguments[0], text);
  return changesCase && parent.alias.text !== text.value;
}

function isTextFormula(node: ast.Node): boolean {
  if (node.kind === "binary") return node.operator === "||";
  return node.kind === "call" || node.kind === "cast";
}

/** What the value is compared with, if `parent` compares it. */
function comparedWith(parent: ast.Node, value: ast.Node): ast.Node[] | undefined {
  if (parent.kind === "in" && parent.candidates.kind === "subquery") return [];
  const compares =
    parent.kind === "binary"
      ? COMPARISONS.includes(parent.operator)
      : ["in", "between", "like"].includes(parent.kind);
  return compares ? childrenOf(parent).filter((child) => !is(child, value)) : undefined;
}

/**
 * A test of a parameter alone would keep every row or none. That has a point in an `or`, a `case`
 * or an arm of a union, and where it picks the field that an update sets.
 */
function decidesAlone(path: Path, { value }: ast.StringLiteral): boolean {
  const isSwitch = (node: ast.Node): boolean =>
    node.kind === "update"
      ? node.assignments.some(({ column }) => column.path[0].text === value)
      : node.kind === "setOperation";
  if (path.some(isSwitch)) return false;
  const clause = path.slice(0, -1).findLast((node) => {
    if (node.kind === "unary") return node.operator !== "not";
    return node.kind !== "binary" || node.operator !== "and";
  });
  return !clause || ["selectCore", "join", "update", "delete"].includes(clause.kind);
}

function wantsField(path: Path, context: Context): boolean {
  const value = path.at(-1)!;
  const parent = path.at(-2);
  switch (parent?.kind) {
    case undefined:
      return context.place === "an index";
    case "ordering":
    case "window":
    case "selectCore":
    case "onConflict":
    case "binary":
    case "unary":
    case "is":
      return true;
    case "case":
      return is(parent.subject, value);
    case "resultColumn":
      return !parent.alias && needsOwnName(path.slice(0, -2), context);
    default:
      return false;
  }
}

/** A constant needs no name in an insert or a later arm, where it stands among other fields. */
function needsOwnName(path: Path, context: Context): boolean {
  const core = path.at(-1)!;
  if (core.kind !== "selectCore") return true;
  const around = path.at(-2);
  const isLater = around?.kind === "setOperation" && around.right === core;
  const isInserted = path.findLast(({ kind }) => !/^select|^setOperation/.test(kind))?.kind;
  if (!isLater && isInserted !== "insert") return true;
  return !core.items.some((item) => readsField(item, context));
}

function is(node: ast.Node | undefined, wanted: ast.Node): boolean {
  return (node?.kind === "parenthesized" ? withoutParentheses(node) : node) === wanted;
}

function has(node: ast.Node, test: (node: ast.Node) => boolean): boolean {
  return test(node) || childrenOf(node).some((child) => has(child, test));
}

function hasParameter(node: ast.Node): boolean {
  return has(node, ({ kind }) => kind === "parameterUse");
}

function readsField(node: ast.Node, { scope, enums }: Context): boolean {
  return has(node, (each) => {
    if (each.kind !== "reference") return each.kind === "select" || each.kind === "star";
    const [first, second] = each.path;
    return peek(scope, first.text) !== undefined || (!!second && !enums.has(first.text));
  });
}

function quotesField(node: ast.Node, { scope }: Context): boolean {
  return has(node, (it) => it.kind === "string" && !!it.doubleQuoted && !!peek(scope, it.value));
}
