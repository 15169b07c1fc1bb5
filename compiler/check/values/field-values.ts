import type { ast } from "../../../grammar/index.js";
import { describeFieldType } from "../../schema/describe-type.js";
import type { ColumnField } from "../../schema/schema.js";
import type { Constant, DefaultValue } from "../../schema/types.js";
import { defaultFunctions } from "../language/index.js";
import type { DefaultFunction } from "../language/types.js";
import { didYouMean, unstorable } from "../names.js";
import type { Context } from "../state/context.js";
import { readConstant } from "./constants.js";
import { attempt, invalidValue } from "./invalid.js";
import { brokenRule, enforceRules } from "./rules.js";
import { readVerbatim } from "./verbatim-sql.js";

export const UUID_LENGTH = 36;

const SPELLINGS: Partial<Record<DefaultFunction, string>> = {
  uuid: "`uuid()` or `uuid(7)`",
  cuid: "`cuid()` or `cuid(2)`",
  nanoid: "`nanoid()` or `nanoid(n)`, with n from 2 to 255",
};

/** Other languages' names for our functions, by their lower case. */
const FOREIGN_FUNCTIONS = new Map([
  ["autoincrement", "Remove the default, and write `@auto`."],
  ["gen_random_uuid", "Write `uuid()`."],
  ["dbgenerated", 'Write `sql("...")`.'],
  ["current_timestamp", "Write `now()`."],
]);

/** A literal that the field's type, nullability and rules all accept. */
export function readFieldConstant(
  context: Context,
  node: ast.Expression,
  field: ColumnField,
  subject: string,
): Constant | undefined {
  if (node.kind === "null" && !namesMember(context, node.text, field)) {
    if (field.optional) return null;
    return invalidValue(context, node, `${subject} cannot be null`, "Add `?` to the field's type.");
  }
  const constant = readConstant(context, node, field.type, subject);
  if (constant === undefined) return undefined;
  return attempt(context, node, subject, () => enforceRules(constant, field));
}

/** An enum may have a member called `null`. On an optional field, it takes backticks. */
function namesMember(context: Context, text: string, { type, optional }: ColumnField): boolean {
  if (type.kind !== "enum" || (optional && text === "null")) return false;
  return context.project.enums.get(type.name)!.members.some(({ name }) => name === text);
}

/** What may follow `=`, or stand in a seed row: a literal, `now()`, `uuid()` or `sql("...")`. */
export function readFieldValue(
  context: Context,
  node: ast.Expression,
  field: ColumnField,
  subject: string,
): DefaultValue | undefined {
  if (node.broken) return undefined;
  if (node.kind === "call") return readCall(context, node, field);
  if (node.kind === "reference" && field.type.kind !== "enum" && field.type.kind !== "string") {
    const written = context.textOf(node);
    if (reportForeign(context, node, written)) return undefined;
    if (written === "now" || written === "uuid") {
      const problem = `\`${written}\` is a function`;
      return context.report("invalid-value", node, { problem }, { suggestion: `${written}()` });
    }
  }
  const value = readFieldConstant(context, node, field, subject);
  return value === undefined ? undefined : { kind: "constant", value };
}

function reportForeign(context: Context, node: ast.NodeBase, written: string): boolean {
  const advice = FOREIGN_FUNCTIONS.get(written.toLowerCase());
  if (advice) context.report("foreign-spelling", node, { written, advice });
  return advice !== undefined;
}

function readCall(context: Context, node: ast.Call, field: ColumnField): DefaultValue | undefined {
  const name = node.name.text.toLowerCase();
  if (!isDefaultFunction(name)) {
    if (reportForeign(context, node, name)) return undefined;
    const problem = `There is no function called \`${node.name.text}\` for values`;
    const remedy = 'Use `now()`, `uuid()`, `uuid(7)` or `sql("...")`.';
    const details = didYouMean(name, Object.keys(defaultFunctions));
    return context.report("invalid-value", node.name, { problem, remedy }, details);
  }
  const { signature, types } = defaultFunctions[name];
  const value = callValue(name, node);
  if (!value) {
    const written = SPELLINGS[name] ?? `\`${signature}\``;
    return invalidValue(context, node, `\`${name}\` is written ${written}`);
  }
  const { type } = field;
  const length = value.kind === "id" ? value.length : value.kind === "uuid" ? UUID_LENGTH : 0;
  const isTooShort = type.kind === "string" && (type.length ?? Infinity) < length;
  if (isTooShort || (types && !types.some((kind) => kind === type.kind))) {
    const problem = `\`${signature}\` cannot fill \`${field.name}\`, which is \`${describeFieldType(field)}\``;
    return invalidValue(context, node, problem);
  }
  // What a pattern makes of a random id cannot be known.
  const { pattern: _pattern, ...rules } = field.rules;
  const broken = length > 0 && brokenRule("x".repeat(length), { ...field, rules });
  if (broken) {
    const problem = `\`${signature}\` cannot fill \`${field.name}\`, which ${broken}`;
    return invalidValue(context, node, problem);
  }
  if (value.kind === "sql" && !readVerbatim(context, node.arguments[0]!, value.text))
    return undefined;
  if (name === "sql" && field.encrypted) {
    return invalidValue(
      context,
      node,
      `The database cannot make a value for \`${field.name}\`, which is encrypted`,
    );
  }
  return value;
}

function isDefaultFunction(name: string): name is DefaultFunction {
  return Object.hasOwn(defaultFunctions, name);
}

function callValue(name: DefaultFunction, node: ast.Call): DefaultValue | undefined {
  const [argument, extra] = node.arguments;
  if (extra || node.star || node.distinct || node.filter || node.over || node.orderBy.length > 0) {
    return undefined;
  }
  if (name === "now") return argument ? undefined : { kind: "now" };
  if (name === "sql") {
    const text = argument?.kind === "string" ? argument.value.trim() : "";
    return text === "" || unstorable(text) ? undefined : { kind: "sql", text };
  }
  if (argument && argument.kind !== "number") return undefined;
  return idValue(name, argument && Number(argument.text));
}

function idValue(name: DefaultFunction, argument: number | undefined): DefaultValue | undefined {
  if (name === "ulid")
    return argument === undefined ? { kind: "id", format: name, length: 26 } : undefined;
  if (name === "nanoid") {
    const length = argument ?? 21;
    const isValid = Number.isInteger(length) && length >= 2 && length <= 255;
    return isValid ? { kind: "id", format: name, length } : undefined;
  }
  if (name === "cuid") {
    if (argument === 2) return { kind: "id", format: "cuid2", length: 24 };
    return (argument ?? 1) === 1 ? { kind: "id", format: name, length: 25 } : undefined;
  }
  const version = argument ?? 4;
  return version === 4 || version === 7 ? { kind: "uuid", version } : undefined;
}
