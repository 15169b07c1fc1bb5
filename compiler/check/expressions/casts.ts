import type { ast } from "../../../grammar/index.js";
import { suggest } from "../../diagnostics/index.js";
import { decimalTypeOf, isInteger, isNumeric } from "../../schema/expression-numbers.js";
import { callOf, condition, constantOf } from "../../schema/expression-tools.js";
import type { ListType, ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { builtInTypes } from "../language/types.js";
import { caseOf } from "./cases.js";
import { checkExpression } from "./check-expression.js";
import { allHave, constructOf, noteDifference, required } from "./constructs.js";
import { isInterval, strayInterval } from "./intervals.js";
import { joinedDocuments } from "./operators.js";
import { fail, placed, type Context, type Value } from "./context.js";
import { adapt, convert, isTextConstant, mismatch } from "./convert.js";
import { checkNumber } from "./literals.js";
import { refer } from "./resolve.js";
import {
  decimalResult,
  describeType,
  describeValue,
  INT,
  LONG,
  MICROSECONDS,
  STRING,
  wholeDigits,
} from "./types.js";

type Kind = Exclude<ValueType["kind"], "enum" | "list">;

const KINDS = builtInTypes.map(({ name }) => name);

const SQL_NAMES: readonly (readonly [RegExp, Kind])[] = [
  [/^(text|varchar|character varying|char|character|bpchar)$/, "string"],
  [/^(integer|smallint|int2|int4)$/, "int"],
  [/^(signed|unsigned)$/, "long"],
  [/^int8$/, "bigint"],
  [/^(real|double|double precision|float4|float8)$/, "float"],
  [/^numeric$/, "decimal"],
  [/^boolean$/, "bool"],
  [/^(timestamp|timestamptz|timestamp with(out)? time zone)$/, "datetime"],
  [/^time without time zone$/, "time"],
  [/^(bytea|blob|x)$/, "bytes"],
  [/^jsonb$/, "json"],
];

/** What a float or a text becomes as a `numeric` with no size. A float has 15 digits to give. */
const ANY_NUMERIC = { kind: "decimal", precision: 45, scale: 15 } as const;

function spelledName({ name, tail }: ast.TypeReference): string {
  return [name.text.toLowerCase(), tail].filter(Boolean).join(" ");
}

function canCast(from: ValueType, to: ValueType): boolean {
  if (describeType(from) === describeType(to)) return true;
  if (to.kind === "string") return !["float", "bytes", "json", "list"].includes(from.kind);
  if (isNumeric(from)) return isNumeric(to) || (isInteger(from) && to.kind === "bool");
  if (from.kind === "string" || from.kind === "bool") return isInteger(to);
  if (from.kind === "datetime") return ["datetime", "date", "time"].includes(to.kind);
  return from.kind === "date" ? to.kind === "datetime" : from.kind === "json" && to.kind === "json";
}

export function checkCast(node: ast.Cast, context: Context): Value | undefined {
  if (isInterval(node) && !context.enums.has(node.type.name.text))
    return strayInterval(node, context);
  const type = castType(node.type, context);
  const given = type && checkExpression(node.operand, context, type);
  const value = given && asCastOperand(given, type, context);
  if (!value) return undefined;
  if (type === ANY_NUMERIC && isNumeric(value.type) && value.type.kind !== "float")
    return convert(value, decimalTypeOf(value), context);
  // SQLite has times as text, so this is how a parameter is made one there.
  const mayBeTime =
    value.kind === "parameter" && value.type.kind === "string" && spelledName(node.type) === "text";
  if (mayBeTime && allHave("untyped text", context))
    return constructOf("untyped text", [value], STRING, { untyped: true });
  const cast = castValue(value, type, node, context);
  if (!cast || type.kind !== "string" || type.length === undefined) return cast;
  return callOf("substr", [cast, constantOf(1, INT), constantOf(type.length, INT)], STRING);
}

function asCastOperand(value: Value, type: ValueType, context: Context): Value | undefined {
  if (isTextConstant(value) && isNumeric(type) && /^-?\d+(\.\d+)?$/.test(value.value))
    return placed(checkNumber(value.value, value, context)!, value, context);
  if (isTextConstant(value) && type.kind === "bool" && /^(t|true|f|false)$/i.test(value.value))
    return constantOf(/^t/i.test(value.value), type);
  const isLoose =
    value.kind === "construct" ||
    (context.site && type.kind !== "bool" && value.type.kind !== "bool");
  return isLoose && !(value.kind === "construct" && isNumeric(type))
    ? adapt(value, type, context)
    : value;
}

function castValue(
  value: Value,
  type: ValueType,
  node: ast.Cast,
  context: Context,
): Value | undefined {
  const from = value.type;
  const item =
    from.kind === "json" && from.nested && "item" in from.nested ? from.nested.item : undefined;
  if (item && type.kind === "list" && describeType(item.type) === describeType(type.element))
    return value;
  const isExact = canCast(from, type) && type !== ANY_NUMERIC;
  if (isExact && (node.style !== "suffix" || !differsInPostgres(from, type))) {
    const isUntyped = value.kind === "construct" && value.untyped && type.kind === "long";
    if (!isUntyped) return castTo(type, value, context);
  }
  if (isExact && from.kind === "decimal" && isInteger(type)) {
    const rounded = convert(
      value,
      decimalResult(wholeDigits(value) + 1, 0, [value], context),
      context,
    );
    return convert(rounded, type, context);
  }
  if (isExact && from.kind === "enum" && !allHave("strict cast", context)) {
    const { members } = context.enums.get(from.name)!;
    const tests = members.map(({ name }) => condition("=", value, constantOf(name, from)));
    const text = caseOf(
      tests,
      members.map((member) => constantOf(member.value, STRING)),
      context,
    );
    return text && { ...text, nullable: value.nullable };
  }
  const written = constantOf(spelledName(node.type).replace(" without time zone", ""), STRING);
  if (allHave("strict cast", context) && isKnownCast(from, type))
    return constructOf("strict cast", [value, written], type);
  if (node.style !== "suffix" && allHave("lenient cast", context) && isKnownCast(from, type)) {
    if (["string", "float", "bytes", "long"].includes(type.kind))
      return constructOf("lenient cast", [value], type);
  }
  if (!isExact) return castTo(type, value, context, false);
  if (from.kind === "string") return castTo(type, value, context);
  return required(constructOf("strict cast", [value], type), node, context);
}

/** `::` is PostgreSQL's, and rounds, refuses and spells as it does there. */
function differsInPostgres(from: ValueType, to: ValueType): boolean {
  if (isInteger(to)) return ["decimal", "float", "string"].includes(from.kind);
  return to.kind === "string" && (from.kind === "datetime" || from.kind === "enum");
}

/** Those that a database has, though they give other answers on another. */
function isKnownCast(from: ValueType, to: ValueType): boolean {
  if (from.kind === "list" && to.kind === "list") return isKnownCast(from.element, to.element);
  if (from.kind === "string" || to.kind === "string" || canCast(from, to)) return true;
  return from.kind === "json" && (isNumeric(to) || to.kind === "bool");
}

function isRounded(value: Value): boolean {
  if (value.type.kind === "decimal") return value.type.scale === 0;
  return value.kind === "call" && ["round", "floor", "ceil"].includes(value.name);
}

export function castTo(
  type: ValueType,
  value: Value,
  context: Context,
  isKnown = true,
): Value | undefined {
  if (!isKnown || !canCast(value.type, type))
    return fail(context, value, "invalid-cast", {
      from: describeValue(value),
      to: describeType(type),
    });
  const from = value.type.kind;
  if (isInteger(type) && from === "string") noteDifference("cast of a prefix", value, context);
  if (isInteger(type) && (from === "decimal" || from === "float") && !isRounded(value))
    noteDifference("rounding cast", value, context);
  if (type.kind === "string" && from === "datetime")
    noteDifference("own text of a time", value, context);
  // What a query has built keeps its members' types.
  if (value.type.kind === "json" && value.type.nested && type.kind === "json") return value;
  const { scalar: _scalar, ...converted } = convert(
    value,
    type.kind === "string" ? STRING : type,
    context,
  );
  return value.type.kind === "string" && isInteger(type)
    ? { ...converted, nullable: true }
    : converted;
}

function castType(node: ast.TypeReference, context: Context): ValueType | undefined {
  const { name } = node;
  const invalid = (problem: string): undefined =>
    fail(context, node, "invalid-literal", { problem });
  if (node.list && context.site) {
    const element = castType({ ...node, list: false }, context);
    return element && { kind: "list", element: element as ListType["element"] };
  }
  const lower = spelledName(node);
  const kind =
    KINDS.find((each) => each === lower) ?? SQL_NAMES.find(([names]) => names.test(lower))?.[1];
  const declared =
    context.enums.get(name.text) ??
    (kind
      ? undefined
      : [...context.enums.values()].find(({ sqlName }) => sqlName.toLowerCase() === lower));
  const sizes = node.arguments.map((each) => (each.kind === "number" ? Number(each.text) : NaN));
  const isPlain = !node.list && !node.typeArgument;
  if (isPlain && !declared && kind === "datetime" && sizes.join() === "6") return MICROSECONDS;
  if (
    isPlain &&
    /^(varchar|character varying)$/.test(lower) &&
    sizes.length === 1 &&
    Number.isInteger(sizes[0])
  )
    return { kind: "string", length: sizes[0]! };
  if (!isPlain || (sizes.length > 0 && kind !== "decimal")) {
    return invalid(
      "A cast takes a plain type, with a size only for `decimal`, `varchar` and `datetime(6)`",
    );
  }
  if (declared) {
    refer(name, declared, context);
    return { kind: "enum", name: declared.name };
  }
  if (!kind) {
    const suggestion = suggest(name.text, [...KINDS, ...context.enums.keys()]);
    return fail(context, name, "unknown-type", { name: name.text }, { suggestion });
  }
  if (lower === "integer" && !context.inDdl && allHave("wide integer", context)) return LONG;
  if (kind !== "decimal") return { kind };
  if (sizes.length === 0 && context.site) return ANY_NUMERIC;
  const [precision = NaN, scale = 0] = sizes;
  const valid =
    sizes.length <= 2 &&
    sizes.every(Number.isInteger) &&
    precision >= 1 &&
    precision <= 1000 &&
    scale >= 0 &&
    scale <= precision;
  return valid
    ? { kind, precision, scale }
    : invalid("A decimal needs its digits and decimals, as in `decimal(10, 2)`");
}

export function checkConcatenation(node: ast.Binary, context: Context): Value | undefined {
  const sides = [node.left, node.right].map((side) => checkExpression(side, context, STRING));
  const isDocument = sides.some((side) => side?.type.kind === "json" || side?.type.kind === "list");
  if (isDocument && context.site && sides[0] && sides[1])
    return joinedDocuments([sides[0], sides[1]], node, context);
  const parts = allPresent(sides.map((side) => side && asText(side, context)));
  return parts && { ...condition("||", ...parts), type: STRING };
}

export function asText(given: Value, context: Context): Value | undefined {
  const value = adapt(given, STRING, context);
  if (value?.type.kind === "datetime") noteDifference("own text of a time", value, context);
  if (!value || canCast(value.type, STRING)) return value && convert(value, STRING, context);
  const remedy =
    value.type.kind === "float"
      ? "Choose its decimals with `cast(... as decimal(p, s))`."
      : undefined;
  return mismatch(value, "text", context, remedy);
}
