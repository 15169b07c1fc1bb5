import type { ast } from "../../../grammar/index.js";
import { suggest } from "../../diagnostics/index.js";
import { isInteger, isNumeric } from "../../schema/expression-numbers.js";
import { condition } from "../../schema/expression-tools.js";
import type { ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { builtInTypes } from "../language/types.js";
import { checkExpression } from "./check-expression.js";
import { fail, type Context, type Value } from "./context.js";
import { convert, isTextConstant, mismatch } from "./convert.js";
import { checkNumber } from "./literals.js";
import { refer } from "./resolve.js";
import { describeType, describeValue, STRING, MICROSECONDS } from "./types.js";

type Kind = Exclude<ValueType["kind"], "enum" | "list">;

const KINDS = builtInTypes.map(({ name }) => name);

const SQL_NAMES = new Map<string, Kind>([
  ["text", "string"],
  ["varchar", "string"],
  ["integer", "int"],
  ["real", "float"],
  ["double", "float"],
  ["numeric", "decimal"],
  ["boolean", "bool"],
  ["timestamp", "datetime"],
]);

function canCast(from: ValueType, to: ValueType): boolean {
  if (describeType(from) === describeType(to)) return true;
  if (to.kind === "string") return !["float", "bytes", "json", "list"].includes(from.kind);
  if (isNumeric(from)) return isNumeric(to) || (isInteger(from) && to.kind === "bool");
  if (from.kind === "string" || from.kind === "bool") return isInteger(to);
  if (from.kind === "datetime") return ["datetime", "date", "time"].includes(to.kind);
  return from.kind === "date" ? to.kind === "datetime" : from.kind === "json" && to.kind === "json";
}

export function checkCast(node: ast.Cast, context: Context): Value | undefined {
  const type = castType(node.type, context);
  return type && castTo(type, node.operand, context);
}

export function castTo(
  type: ValueType,
  operand: ast.Expression,
  context: Context,
): Value | undefined {
  let value = checkExpression(operand, context, type);
  if (value && isTextConstant(value) && isNumeric(type) && /^-?\d+(\.\d+)?$/.test(value.value)) {
    value = checkNumber(value.value, operand, context);
  }
  if (!value) return undefined;
  if (!canCast(value.type, type)) {
    return fail(context, operand, "invalid-cast", {
      from: describeValue(value),
      to: describeType(type),
    });
  }
  const { scalar: _scalar, ...converted } = convert(value, type, context);
  return value.type.kind === "string" && isInteger(type)
    ? { ...converted, nullable: true }
    : converted;
}

function castType(node: ast.TypeReference, context: Context): ValueType | undefined {
  const { name } = node;
  const invalid = (problem: string): undefined =>
    fail(context, node, "invalid-literal", { problem });
  const declared = context.enums.get(name.text);
  const lower = name.text.toLowerCase();
  const kind = KINDS.find((each) => each === lower) ?? SQL_NAMES.get(lower);
  const sizes = node.arguments.map((each) => (each.kind === "number" ? Number(each.text) : NaN));
  const isPlain = !node.list && !node.typeArgument;
  if (isPlain && !declared && kind === "datetime" && sizes.join() === "6") return MICROSECONDS;
  if (!isPlain || (sizes.length > 0 && kind !== "decimal")) {
    return invalid("A cast takes a plain type, with a size only for `decimal` and `datetime(6)`");
  }
  if (declared) {
    refer(name, declared, context);
    return { kind: "enum", name: name.text };
  }
  if (!kind) {
    const suggestion = suggest(name.text, [...KINDS, ...context.enums.keys()]);
    return fail(context, name, "unknown-type", { name: name.text }, { suggestion });
  }
  if (kind !== "decimal") return { kind };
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
  const parts = allPresent(
    [node.left, node.right].map((side) => {
      const value = checkExpression(side, context, STRING);
      if (!value) return undefined;
      if (canCast(value.type, STRING)) return convert(value, STRING, context);
      const remedy =
        value.type.kind === "float"
          ? "Choose its decimals with `cast(... as decimal(p, s))`."
          : undefined;
      return mismatch(value, "text", context, remedy);
    }),
  );
  return parts && { ...condition("||", ...parts), type: STRING };
}
