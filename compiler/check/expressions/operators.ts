// The operators that databases do not share.
import type { ast } from "../../../grammar/index.js";
import type { Construct } from "../../schema/constructs/index.js";
import { isInteger } from "../../schema/expression-numbers.js";
import { constantOf } from "../../schema/expression-tools.js";
import type { ColumnField } from "../../schema/schema.js";
import type { ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { asArgument, checkArgument, checkJsonPath, type ArgumentKind } from "./arguments.js";
import { arithmetic } from "./arithmetic.js";
import { checkExpression, checkTogether } from "./check-expression.js";
import { checkComparison, checkText, negated } from "./comparisons.js";
import { allHave, constructOf, OR_NULL, required } from "./constructs.js";
import { fail, misplaced, withoutParentheses, type Context, type Value } from "./context.js";
import { align, isTextConstant, mismatch } from "./convert.js";
import { asNamed, checkName } from "./names.js";
import { BOOL, FLOAT, JSON_VALUE, LONG, STRING } from "./types.js";

type Signature = readonly [left: ArgumentKind, right: ArgumentKind, result?: ValueType];

const PLAIN: Partial<Record<Construct, Signature>> = {
  "?": ["json", "text", BOOL],
  "?|": ["json", "texts", BOOL],
  "?&": ["json", "texts", BOOL],
  "~": ["text", "text", BOOL],
  "~*": ["text", "text", BOOL],
  regexp: ["text", "text", BOOL],
  "similar to": ["text", "text", BOOL],
  glob: ["text", "text", BOOL],
  "^": ["float", "float", FLOAT],
  "&": ["integer", "integer"],
  "|": ["integer", "integer"],
  "<<": ["integer", "integer"],
  ">>": ["integer", "integer"],
};

export function checkOperation(node: ast.Operation, context: Context): Value | undefined {
  const { operator, left, right } = node;
  switch (operator) {
    case "->":
    case "->>":
    case "#>":
    case "#>>":
      return checkPath(node, context);
    case "@>":
    case "<@":
    case "&&":
      return checkContainment(node, context);
    case "[]":
      return checkItemAt(node, context);
    case "at time zone":
      return checkZone(node, context);
    case "collate":
      return checkCollate(node, context);
    case "<=>": {
      const same = {
        kind: "binary",
        operator: "isNotDistinctFrom",
        operatorRange: node.range,
      } as const;
      return checkComparison(same.operator, { ...node, ...same }, context);
    }
    case "div": {
      const operands = allPresent(
        [left, right].map((each) => checkArgument(each, "integer", context)),
      );
      return operands && arithmetic("/", operands, context);
    }
  }
  const name = (operator === "rlike" ? "regexp" : operator.replace("!", "")) as Construct;
  const [first, second, result] = PLAIN[name]!;
  const operands = allPresent([
    checkArgument(left, first, context),
    checkArgument(right, second, context),
  ]);
  if (!operands) return undefined;
  const type = result ?? operands.find((each) => each.type.kind === "bigint")?.type ?? LONG;
  const value = required(constructOf(name, operands, type), node, context);
  return negated(node.negated || operator.startsWith("!"), value);
}

function checkPath(node: ast.Operation, context: Context): Value | undefined {
  const document = checkArgument(node.left, "json", context);
  const [toText, isList] = [node.operator.endsWith(">>"), node.operator.startsWith("#")];
  const type = toText ? STRING : JSON_VALUE;
  const isOwnPlace = node.right.kind === "number" && allHave("computed ->", context);
  const written = isOwnPlace ? undefined : pathIn(withoutParentheses(node.right), isList);
  if (written === undefined) {
    const given = isList
      ? checkArgument(node.right, "texts", context)
      : checkExpression(node.right, context);
    const key =
      given && !isList ? asArgument(given, isInteger(given.type) ? "int" : "text", context) : given;
    const construct = (isList ? node.operator : `computed ${node.operator}`) as Construct;
    return (
      document &&
      key &&
      required(constructOf(construct, [document, key], type, OR_NULL), node, context)
    );
  }
  const path = checkJsonPath({ kind: "string", value: written, range: node.right.range }, context);
  if (!document || !path) return undefined;
  if (toText && allHave("untyped ->>", context))
    return constructOf("untyped ->>", [document, path], type, { ...OR_NULL, untyped: true });
  return required(
    constructOf(toText ? "->>" : "->", [document, path], type, OR_NULL),
    node,
    context,
  );
}

/** A constant key, place, path or list of keys, as a path of `json_get`. */
function pathIn(node: ast.Expression, isList: boolean): string | undefined {
  if (node.kind === "number") return /^\d+$/.test(node.text) ? `$[${node.text}]` : undefined;
  if (node.kind !== "string") return undefined;
  if (!isList && /^\$(?:[.[]|$)/.test(node.value)) return node.value;
  // In a list, a number is a place in an array and a key in an object.
  const keys = isList
    ? /^\{([a-z_]\w*(?:,[a-z_]\w*)*)\}$/i.exec(node.value)?.[1]?.split(",")
    : [node.value];
  if (!keys || keys.some((key) => /["\\\p{Cc}]/u.test(key))) return undefined;
  return `$${keys.map((key) => `."${key}"`).join("")}`;
}

function checkContainment(node: ast.Operation, context: Context): Value | undefined {
  const given = checkTogether([node.left, node.right], context);
  if (!given) return undefined;
  if (node.operator === "&&" && given.some(({ type }) => type.kind === "bool")) {
    const message = "`&&` tests whether two lists overlap.";
    return fail(context, node, "foreign-syntax", { message, help: "Write `and`." });
  }
  const operands = align(given, context);
  if (!operands) return undefined;
  if (node.operator === "<@") operands.reverse();
  const { kind } = operands[0]!.type;
  if (kind !== "list" && (kind !== "json" || node.operator === "&&"))
    return mismatch(operands[0]!, node.operator === "&&" ? "a list" : "`json` or a list", context);
  const construct =
    kind === "json" ? "@>" : node.operator === "&&" ? "lists overlap" : "list contains";
  return required(constructOf(construct, operands, BOOL), node, context);
}

function checkItemAt(node: ast.Operation, context: Context): Value | undefined {
  const [list, place] = [
    checkArgument(node.left, "list", context),
    checkArgument(node.right, "int", context),
  ];
  if (list?.type.kind !== "list" || !place) return undefined;
  return required(
    constructOf("list item at", [list, place], list.type.element, OR_NULL),
    node,
    context,
  );
}

export function documentWithout(
  document: Value,
  key: Value,
  node: ast.Binary,
  context: Context,
): Value | undefined {
  const kind = key.type.kind === "list" ? "texts" : isInteger(key.type) ? "int" : "text";
  const removed = asArgument(key, kind, context);
  return (
    removed &&
    required(constructOf("document without", [document, removed], JSON_VALUE), node, context)
  );
}

/** `||` where a side is JSON or a list. */
export function joinedDocuments(
  sides: readonly Value[],
  node: ast.Binary,
  context: Context,
): Value | undefined {
  const list = sides.find(({ type }) => type.kind === "list")?.type;
  const asLists = sides.map((side, at) =>
    list && side.type.kind !== "list" && (at === 0 ? node.left : node.right).kind !== "string"
      ? constructOf("list of", [side], { kind: "list", element: side.type }, { nullable: false })
      : side,
  );
  const operands = align(asLists, context);
  const more = list && { nullable: sides.every(({ nullable }) => nullable) };
  return (
    operands &&
    required(constructOf("joined documents", operands, list ?? JSON_VALUE, more), node, context)
  );
}

/** A time with no zone is taken to be in UTC, so going to that zone or from it changes nothing. */
function checkZone(node: ast.Operation, context: Context): Value | undefined {
  const [time, zone] = [
    checkArgument(node.left, "datetime", context),
    checkText(node.right, context),
  ];
  if (!time || !zone) return undefined;
  if (isTextConstant(zone) && zone.value.toUpperCase() === "UTC") return time;
  const zoneless = isZoneless(node.left, context);
  if (zoneless === undefined) {
    const remedy = "Say whether it has a zone, with `::timestamp` or `::timestamptz`.";
    return misplaced({ ...context, place: "`at time zone`" }, node.left, "This value", remedy);
  }
  return required(
    constructOf(zoneless ? "from local time" : "local time", [time, zone], time.type),
    node,
    context,
  );
}

/** Whether the database has the value as a `timestamp`, where that is known. */
function isZoneless(written: ast.Expression, context: Context): boolean | undefined {
  const node = withoutParentheses(written);
  if (node.kind === "operation" && node.operator === "at time zone") {
    const before = isZoneless(node.left, context);
    return before === undefined ? undefined : !before;
  }
  if (node.kind === "cast") {
    const name = `${node.type.name.text.toLowerCase()} ${node.type.tail ?? ""}`;
    return /^timestamp/.test(name) ? !/tz|with time/.test(name) : undefined;
  }
  if (node.kind === "call") return node.name.text.toLowerCase() === "now" ? false : undefined;
  const named = asNamed(node);
  const slot = named && checkName(named, { ...context, onReference() {} });
  if (slot?.kind === "value" && slot.value.kind === "call")
    return slot.value.name === "now" ? false : undefined;
  const field = slot?.declared as Partial<ColumnField> | undefined;
  return field?.type?.kind === "datetime" ? field.stored === "sqlText" : undefined;
}

function checkCollate(node: ast.Operation, context: Context): Value | undefined {
  const { right } = node;
  const name =
    right.kind === "reference" ? right.path[0].text : right.kind === "string" ? right.value : "";
  const text = checkText(node.left, context);
  if (!text) return undefined;
  return required(constructOf("collate", [text, constantOf(name, STRING)], STRING), node, context);
}
