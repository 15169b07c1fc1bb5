// JSON that a query builds. Its type remembers what went in, so that the same comes out.
import type { ast } from "../../../grammar/index.js";
import { condition, constantOf } from "../../schema/expression-tools.js";
import type { ColumnField } from "../../schema/schema.js";
import type { NestedValue, ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { caseOf } from "./cases.js";
import { checkExpression } from "./check-expression.js";
import { checkText } from "./comparisons.js";
import { constructOf, required } from "./constructs.js";
import { fail, misplaced, type Context, type Value } from "./context.js";
import { isTextConstant } from "./convert.js";
import { slotValue, useOf } from "./names.js";
import { refer } from "./resolve.js";
import {
  leavesOf,
  peek,
  scopeChain,
  sourceNamed,
  sqlNameOf,
  type Slot,
  type Source,
} from "./scope.js";
import { INT, JSON_VALUE, STRING } from "./types.js";

export function nestedValue({ type, nullable, scalar }: Value): NestedValue {
  return { type, optional: nullable, scalar };
}

export function arrayType(item: Value, asList?: true): ValueType {
  return { kind: "json", nested: { item: nestedValue(item), ...(asList && { asList }) } };
}

type RowSource = Source & { readonly optional?: boolean };

/** The table that a name stands for as a whole. */
function rowNamed(node: ast.Expression, context: Context): RowSource | undefined {
  const name = node.kind === "reference" && node.path.length === 1 ? node.path[0] : undefined;
  if (!name || (node.range.end === name.range.end && peek(context.scope, name.text, true)))
    return undefined;
  const source = sourceNamed(
    scopeChain(context.scope).flatMap(({ sources }) => sources),
    name.text,
    true,
  );
  refer(name, source?.declared, context);
  return source;
}

/** A value, or a table's name for an object of its row. */
export function checkItem(node: ast.Expression, context: Context): Value | undefined {
  const source = rowNamed(node, context);
  if (!source) return checkExpression(node, context);
  return source.broken ? undefined : rowObject(source, node, context);
}

/** A value, or for a table's name, one that is null just where its row is missing. */
export function checkCounted(node: ast.Expression, context: Context): Value | undefined {
  const source = rowNamed(node, context);
  if (!source) return checkExpression(node, context);
  if (!source.optional) return constantOf(1, INT);
  const witness = source.slots
    .flatMap(leavesOf)
    .find(({ declared }) => (declared as Partial<ColumnField> | undefined)?.nullable === false);
  if (witness && "table" in source) return witness.value;
  return misplaced(context, node, "This row of an outer join", "Name its fields.");
}

function rowObject(source: RowSource, node: ast.Expression, context: Context): Value | undefined {
  const objectOfSlots = (slots: readonly Slot[]): Value | undefined => {
    const members = slots.filter(isInRow).map((slot) => {
      const key = constantOf(context.site?.pasted ? sqlNameOf(slot) : slot.name, STRING);
      return [
        key,
        slot.kind === "embedded"
          ? objectOfSlots(slot.slots)
          : slotValue(useOf(slot, node, context), node, context),
      ];
    });
    const operands = allPresent(members.flat());
    return operands && objectOf(operands, node, context);
  };
  const row = objectOfSlots(source.slots);
  if (!row || !source.optional) return row;
  // An outer join that found no row gives null, and not an object of nulls.
  const witness = checkCounted(node, context);
  return witness && caseOf([condition("not", condition("isNull", witness))], [row], context);
}

function isInRow(slot: Slot): boolean {
  return slot.kind !== "unusable" && !(slot.declared as Partial<ColumnField> | undefined)?.secret;
}

export function checkObject(node: ast.Call, context: Context): Value | undefined {
  if (node.arguments.length % 2 === 1) {
    const problem = `\`${node.name.text}\` takes a value after each key`;
    return fail(context, node, "invalid-call", {
      problem,
      signature: `${node.name.text}('key', value, ...)`,
    });
  }
  const operands = allPresent(
    node.arguments.map((each, at) => (at % 2 === 0 ? checkText : checkItem)(each, context)),
  );
  return operands && objectOf(operands, node, context);
}

function objectOf(
  operands: readonly Value[],
  node: ast.Expression,
  context: Context,
): Value | undefined {
  const keys = operands.filter((_, at) => at % 2 === 0);
  const names = keys.filter(isTextConstant).map(({ value }) => value as string);
  const repeated = keys.find(
    (_, at) => names.length === keys.length && names.indexOf(names[at]!) < at,
  );
  if (repeated)
    return fail(context, repeated, "invalid-literal", {
      problem: "The object has this key already",
    });
  const members = names.map((name, at) => ({ name, ...nestedValue(operands[2 * at + 1]!) }));
  const type: ValueType =
    names.length === keys.length ? { kind: "json", nested: { members } } : JSON_VALUE;
  return required(constructOf("json object", operands, type, { nullable: false }), node, context);
}

export function checkArray(node: ast.Call, context: Context): Value | undefined {
  const items = allPresent(node.arguments.map((each) => checkItem(each, context)));
  if (!items) return undefined;
  const types = new Set(items.map(({ type, scalar }) => JSON.stringify([type, scalar])));
  const nullable = items.some((item) => item.nullable);
  const type = types.size === 1 ? arrayType({ ...items[0]!, nullable }) : JSON_VALUE;
  return required(constructOf("json array", items, type, { nullable: false }), node, context);
}

export function checkToJson(node: ast.Call, context: Context): Value | undefined {
  const value = checkItem(node.arguments[0]!, context);
  if (!value || value.type.kind === "json") return value;
  return required(constructOf("json value", [value], JSON_VALUE), node, context);
}
