// Calls that are typed by a signature: one from the table of functions, or one that the schema declares.
import type { ast } from "../../../grammar/index.js";
import { FUNCTIONS, type DatabaseFunction } from "../../schema/constructs/index.js";
import { describeFieldType } from "../../schema/describe-type.js";
import { constantOf } from "../../schema/expression-tools.js";
import type { ConstructTerm } from "../../schema/query-tree.js";
import type { ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { checkArgument } from "./arguments.js";
import { assign } from "./assign.js";
import { asText } from "./casts.js";
import { checkExpression } from "./check-expression.js";
import { allHave, constructOf, required } from "./constructs.js";
import type { Context, Value } from "./context.js";
import { adapt, convert, mismatch } from "./convert.js";
import { formattedTime } from "./dates.js";
import type { DeclaredFunction, FunctionSpec } from "./function-table.js";
import { refer } from "./resolve.js";
import { areCompatible, describeType, STRING, TEXTS } from "./types.js";

type Name = keyof typeof FUNCTIONS;

export function checkDatabaseCall(node: ast.Call, name: Name, context: Context): Value | undefined {
  const operands = checkOperands(node, name, context);
  if (!operands) return undefined;
  const translated = !allHave(name, context) && formattedTime(name, operands, context);
  if (translated) return translated;
  const call = databaseCall(name, operands);
  if (call.varies && name !== "rand" && context.site) context.site.locks = true;
  return required(call, node, context);
}

export function checkOperands(node: ast.Call, name: Name, context: Context): Value[] | undefined {
  const { takes, fallback }: DatabaseFunction = FUNCTIONS[name];
  const operands: (Value | undefined)[] = [];
  for (const [at, argument] of node.arguments.entries()) {
    const kind = takes[at] ?? takes.at(-1)!;
    if (kind === "item")
      operands.push(operands[0] && checkItem(argument, operands[0].type, context));
    else if (kind !== "any" && name !== "concat_ws")
      operands.push(checkArgument(argument, kind, context));
    else {
      const value = checkExpression(argument, context);
      operands.push(value && kind === "text" ? asText(value, context) : value);
    }
  }
  if (fallback !== undefined && operands.length < takes.length)
    operands.push(constantOf(fallback, STRING));
  return allPresent(operands);
}

function checkItem(node: ast.Expression, list: ValueType, context: Context): Value | undefined {
  const element = list.kind === "list" ? list.element : list;
  const given = checkExpression(node, context, element);
  const item = given && adapt(given, element, context);
  if (!item || areCompatible(item.type, element)) return item && convert(item, element, context);
  return mismatch(item, `\`${describeType(element)}\``, context);
}

export function databaseCall(name: Name, operands: readonly Value[]): ConstructTerm {
  const { gives, varies, untyped }: DatabaseFunction = FUNCTIONS[name];
  const kind = gives.replace(/[?!]/, "");
  const type =
    kind === "same" ? operands[0]!.type : kind === "texts" ? TEXTS : ({ kind } as ValueType);
  // Only its separator makes `concat_ws` null.
  const decisive = name === "concat_ws" ? operands.slice(0, 1) : operands;
  const nullable =
    gives.endsWith("?") || (!gives.endsWith("!") && decisive.some((each) => each.nullable));
  return constructOf(name, operands, type, { nullable, varies, untyped });
}

export function specOfDeclared({
  declared,
  parameters,
  aggregate,
}: DeclaredFunction): FunctionSpec {
  const names = parameters.map((_, at) => `a${at + 1}`);
  return {
    name: declared.name as FunctionSpec["name"],
    group: aggregate ? "aggregate" : "database",
    signature: `${declared.name}(${parameters.map(({ name }, at) => (/^\w+$/.test(name) ? name : names[at])).join(", ")})`,
    doc: declared.doc ?? parameters.map(describeFieldType).join(", "),
  };
}

/** The first operand is the function's name. A null for a required parameter may give null. */
export function checkDeclaredCall(
  node: ast.Call,
  { declared, parameters, result }: DeclaredFunction,
  context: Context,
): Value | undefined {
  refer(node.name, declared, context);
  const operands = allPresent(
    node.arguments.map((argument, at) => {
      const value = checkExpression(argument, context, parameters[at]!.type);
      const assigned = value && assign(value, parameters[at]!, context);
      return assigned && convert(assigned, parameters[at]!.type, context);
    }),
  );
  if (!operands || !result) return undefined;
  // It may have effects, which belong on the primary.
  context.site!.locks = true;
  const nullable =
    result.nullable || operands.some((each, at) => each.nullable && !parameters[at]!.nullable);
  const name = constantOf(declared.name, STRING);
  const more = { nullable, scalar: result.scalar, varies: true } as const;
  return required(
    constructOf("declared call", [name, ...operands], result.type, more),
    node,
    context,
  );
}
