import { spellName, type ast } from "../../../grammar/index.js";
import type { ValueType } from "../../schema/types.js";
import { checkCall } from "./calls.js";
import { allHave, constructOf } from "./constructs.js";
import {
  fail,
  termsFor,
  withoutParentheses,
  type Context,
  type Place,
  type Value,
} from "./context.js";
import { memberNames, readMember, readQualifiedMember } from "./literals.js";
import { resolve } from "./resolve.js";
import {
  columnKey,
  leavesOf,
  mapLeaves,
  peek,
  scopeChain,
  sourceNamed,
  type Slot,
} from "./scope.js";
import { describeType } from "./types.js";

const CLOCK_WORDS = new Map([
  ["current_timestamp", "now"],
  ["localtimestamp", "now"],
  ["current_date", "today"],
]);

export type Named = ast.Reference | ast.ParameterUse;

/** The node as a field or parameter, which unlike other expressions may be embedded or encrypted. */
export function asNamed(written: ast.Expression): Named | undefined {
  const node = withoutParentheses(written);
  return node.kind === "reference" || node.kind === "parameterUse" ? node : undefined;
}

/** An enum's member, or a word for the current time. */
export function isConstantName(name: string, { enums }: Context): boolean {
  const isMember = [...enums.values()].some(({ members }) =>
    members.some((it) => it.name === name),
  );
  return isMember || CLOCK_WORDS.has(name.toLowerCase());
}

export function checkName(node: Named, context: Context, hint?: ValueType): Slot | undefined {
  const slot = lookUp(node, context, hint);
  return slot && useOf(slot, node, context);
}

/** Each use gets nodes of its own, which have their own place in the source. */
export function useOf(slot: Slot, { range }: ast.NodeBase, context: Context): Slot {
  return mapLeaves(slot, (leaf) => {
    const { value } = leaf;
    const present = value.kind === "column" && context.notNull.has(columnKey(value));
    const use = { ...value, nullable: value.nullable && !present };
    context.ranges.set(use, range);
    return { ...leaf, value: use };
  });
}

function lookUp(node: Named, context: Context, hint?: ValueType): Slot | undefined {
  if (node.kind === "parameterUse") {
    return termsFor(context, node, "A parameter")?.parameter(node, context);
  }
  const [first, second, third] = node.path;
  const field = peek(context.scope, first.text);
  const plain = (value: Value | undefined): Slot | undefined =>
    value && { kind: "value", name: (second ?? first).text, value };

  const members = memberNames(hint, context);
  if (!second && hint?.kind === "enum" && members.includes(first.text)) {
    const fieldFits = field?.kind === "value" && describeType(field.value.type) === hint.name;
    if (!fieldFits) return plain(readMember(first.text, hint, first, context));
  }
  if (second && !third && !field && context.enums.has(first.text)) {
    const sources = scopeChain(context.scope).flatMap((scope) => scope.sources);
    if (!sourceNamed(sources, first.text, context.site?.pasted ?? false))
      return plain(readQualifiedMember(first, second, context));
  }
  const clock = second || field ? undefined : CLOCK_WORDS.get(first.text.toLowerCase());
  if (clock) {
    const call: ast.Call = {
      kind: "call",
      name: { ...first, text: clock },
      range: first.range,
      arguments: [],
      orderBy: [],
      star: false,
      distinct: false,
    };
    const isText = hint?.kind === "string" && context.site?.pasted && allHave("datetime", context);
    const text = clock === "now" ? "datetime" : "modified_date";
    return plain(isText ? constructOf(text, [], hint) : checkCall(call, context));
  }
  return resolve(node, context, members);
}

export function slotValue(slot: Slot, place: Place, context: Context): Value | undefined {
  const { name } = slot;
  if (slot.kind === "unusable") {
    return slot.is === undefined
      ? undefined
      : fail(context, place, "not-a-value", { name, is: slot.is, remedy: slot.remedy });
  }
  if (slot.kind === "embedded") {
    const example = `${spellName(name)}.${spellName(slot.slots[0]?.name ?? "field")}`;
    const remedy = `Name one of its fields, such as \`${example}\`.`;
    return fail(context, place, "not-a-value", {
      name,
      is: `a whole \`${slot.typeName}\``,
      remedy,
    });
  }
  if (!slot.encrypted) return slot.value;
  const remedy = "The database sees only ciphertext: it can be selected, set, and tested for null.";
  return fail(context, place, "not-a-value", { name, is: "encrypted", remedy });
}

/** The columns behind a name, for a test that does not look at their contents. */
export function storedValues(slot: Slot, place: Place, context: Context): Value[] | undefined {
  if (slot.kind !== "unusable") return leavesOf(slot).map((leaf) => leaf.value);
  slotValue(slot, place, context);
  return undefined;
}

/** The context for what is evaluated only where `test` is true, or with `holds` false, where it is not. */
export function assuming<C extends Context>(
  test: Value | undefined,
  holds: boolean,
  context: C,
): C {
  const columns = test ? provedPresent(test, holds) : [];
  return columns.length === 0
    ? context
    : { ...context, notNull: new Set([...context.notNull, ...columns]) };
}

function provedPresent(test: Value, holds: boolean): string[] {
  if (test.kind !== "operation") return [];
  const { operator, operands } = test;
  const [first] = operands;
  if (operator === (holds ? "and" : "or"))
    return operands.flatMap((each) => provedPresent(each, holds));
  if (operator === "not" && holds && first) return provedPresent(first, false);
  return operator === "isNull" && !holds && first?.kind === "column" ? [columnKey(first)] : [];
}
