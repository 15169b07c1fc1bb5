import {
  fromHex,
  InvalidValue,
  refuse,
  rulesOf,
  type ValueDefinition,
} from "../../../runtime/for-compiler.js";
import { elementOf } from "../../schema/describe-type.js";
import type { ColumnField, Rules } from "../../schema/schema.js";
import type { Constant, ValueType } from "../../schema/types.js";
import type { Mutable } from "../../util/collections.js";
import type { Attributes } from "../state/attributes.js";
import type { Context } from "../state/context.js";
import { readConstant } from "./constants.js";
import { invalidValue } from "./invalid.js";

type Ruled = Pick<ColumnField, "name" | "type" | "rules" | "stored">;

export function hasLength({ kind }: ValueType): boolean {
  return kind === "string" || kind === "bytes" || kind === "list";
}

/** The attributes are those that suit the field's type. */
export function readRules(
  context: Context,
  attributes: Attributes,
  field: Omit<Ruled, "rules">,
): Rules {
  const rules: Mutable<Rules> = {};
  for (const side of ["min", "max"] as const) {
    const bound = readBound(context, attributes, `@${side}`, field.type);
    if (bound !== undefined) rules[side] = bound;
  }
  const pattern = readPattern(context, attributes);
  if (pattern !== undefined) rules.pattern = pattern;
  if (attributes.has("@email")) rules.email = true;
  if (attributes.has("@url")) rules.url = true;
  const limit = limitBelowMin(field, rules);
  if (limit === undefined) return rules;
  context.report("impossible-bounds", attributes.get("@min")!.node, { field: field.name, limit });
  return {};
}

function readBound(
  context: Context,
  attributes: Attributes,
  name: string,
  type: ValueType,
): Constant | undefined {
  const node = attributes.argument(name);
  if (!node) return undefined;
  if (!hasLength(type)) return readConstant(context, node, type, `The \`${name}\``);
  if (node.kind === "number" && /^\d{1,15}$/.test(node.text)) return Number(node.text);
  return invalidValue(
    context,
    node,
    `Here \`${name}\` is a length, so it must be a whole number of 0 or more`,
  );
}

function readPattern(context: Context, attributes: Attributes): string | undefined {
  const pattern = attributes.text("@pattern");
  if (pattern === undefined) return undefined;
  try {
    new RegExp(pattern, "u");
    return pattern;
  } catch (error) {
    const reason = (error as SyntaxError).message.split(": ").at(-1)!.toLowerCase();
    return context.report("invalid-pattern", attributes.argument("@pattern")!, { reason });
  }
}

function limitBelowMin(field: Omit<Ruled, "rules">, { min, max }: Rules): string | undefined {
  const { name, type } = field;
  if (min === undefined) return undefined;
  if (type.kind === "string" && Number(min) > (type.length ?? Infinity)) return "length";
  if (max === undefined) return undefined;
  if (hasLength(type)) return Number(min) > Number(max) ? "`@max`" : undefined;
  return brokenRule(min, { name, type, rules: { max } }) && "`@max`";
}

/** Why the runtime would refuse to write the constant, such as "must be at least 0". */
export function brokenRule(constant: Constant, field: Ruled): string | undefined {
  try {
    if (constant !== null) enforceRules(constant, field);
    return undefined;
  } catch (error) {
    if (error instanceof InvalidValue) return error.message;
    throw error;
  }
}

/** Throws `InvalidValue` where the runtime would refuse to write the constant. */
export function enforceRules(constant: Constant, { type, rules, stored }: Ruled): Constant {
  if (stored === "epochSeconds" && !String(constant).endsWith(".000Z")) {
    refuse("must be a whole second");
  }
  // The runtime's rules look only at the kind of a type, so its sizes and members can be left out.
  const definition = { type: elementOf(type).kind, list: type.kind === "list", ...rules };
  const value = type.kind === "bytes" ? fromHex(constant) : constant;
  for (const rule of rulesOf(definition as ValueDefinition)) rule(value);
  return constant;
}
