import type { ast } from "../../../grammar/index.js";
import { checkString } from "../../../runtime/for-compiler.js";
import type { Field, Union } from "../../schema/schema.js";
import type { Constant, ValueType } from "../../schema/types.js";
import { allPresent } from "../../util/collections.js";
import { listOf } from "../../util/wording.js";
import { blockNamed } from "../declarations.js";
import type { Context } from "../state/context.js";
import { wordOf } from "../words.js";
import { readFieldConstant } from "./field-values.js";
import { attempt, invalidValue } from "./invalid.js";
import { readObject } from "./objects.js";
import { finiteNumber } from "./scalar-constants.js";

type JsonType = Extract<ValueType, { kind: "json" }>;

/** The JSON text of a literal. For `json<T>` it is checked against T, and in its stored form. */
export function readJson(
  context: Context,
  node: ast.Expression,
  { shape, many }: JsonType,
  subject: string,
): string | undefined {
  if (shape === undefined) return anyJson(context, node, subject);
  if (!many) return shapedJson(context, node, shape, subject);
  if (node.kind !== "list") return invalidValue(context, node, `${subject} must be a list`);
  const item = "Each item of this list";
  return arrayText(node.items.map((each) => shapedJson(context, each, shape, item)));
}

function arrayText(items: readonly (string | undefined)[]): string | undefined {
  return allPresent(items) && `[${items.join(",")}]`;
}

function objectText(entries: readonly [string, string | undefined][]): string | undefined {
  const members = entries.map(([name, text]) => text && `${JSON.stringify(name)}:${text}`);
  return allPresent(members) && `{${members.join(",")}}`;
}

function anyJson(context: Context, node: ast.Expression, subject: string): string | undefined {
  const text = (where: ast.NodeBase, read: () => unknown): string | undefined =>
    attempt(context, where, subject, () => JSON.stringify(read()));
  switch (node.kind) {
    case "null":
      return "null";
    case "boolean":
      return String(node.value);
    case "number":
      return text(node, () => finiteNumber(node));
    case "string":
      return text(node, () => checkString(node.value));
    case "list":
      return arrayText(node.items.map((item) => anyJson(context, item, subject)));
    case "object": {
      const members = new Map<string, string | undefined>();
      for (const { name, value } of node.properties) {
        if (members.has(name.text)) context.report("repeated-field", name, { field: name.text });
        const isStorable = text(name, () => checkString(name.text));
        members.set(name.text, isStorable && anyJson(context, value, subject));
      }
      return objectText([...members]);
    }
    default:
      return invalidValue(context, node, `${subject} must be a JSON value`);
  }
}

function shapedJson(
  context: Context,
  node: ast.Expression,
  type: string,
  subject: string,
): string | undefined {
  const union = context.project.unions.get(type);
  const members = union
    ? variantMembers(context, node, union, subject)
    : membersOf(context, node, type, subject);
  return members && objectText(members);
}

type Members = [name: string, json: string | undefined][];

function membersOf(
  context: Context,
  node: ast.Expression,
  type: string,
  subject: string,
): Members | undefined {
  const block = blockNamed(context.project, type);
  const members = readObject(context, node, { block, fields: block.fields, subject });
  return members?.map(({ field, value }) => [field.name, memberJson(context, value, field)]);
}

function variantMembers(
  context: Context,
  node: ast.Expression,
  { variants }: Union,
  subject: string,
): Members | undefined {
  const tag =
    node.kind === "object" ? node.properties.find(({ name }) => name.text === "kind") : undefined;
  const kind = (tag && wordOf(tag.value)) ?? "";
  if (node.kind !== "object" || !tag || !variants.includes(kind)) {
    if (variants.length === 0) return undefined;
    return invalidValue(
      context,
      tag?.value ?? node,
      `${subject} must be an object whose \`kind\` is ${listOf(variants)}`,
    );
  }
  context.use(tag.value, blockNamed(context.project, kind).declared);
  const properties = node.properties.filter((each) => each !== tag);
  const members = membersOf(context, { ...node, properties }, kind, subject);
  return members && [["kind", JSON.stringify(kind)], ...members];
}

function memberJson(context: Context, node: ast.Expression, field: Field): string | undefined {
  const subject = `\`${field.name}\``;
  if (node.kind === "null" && field.optional) return "null";
  if (field.kind === "embedded") return shapedJson(context, node, field.typeName, subject);
  if (field.kind === "ignored") return undefined;
  const constant = readFieldConstant(context, node, field, subject);
  return constant === undefined ? undefined : storedJson(context, constant, field.type);
}

function storedJson(context: Context, constant: Constant, type: ValueType): string | undefined {
  if (type.kind === "json") return String(constant);
  if (type.kind === "list" && Array.isArray(constant)) {
    return arrayText(constant.map((item: Constant) => storedJson(context, item, type.element)));
  }
  const members = type.kind === "enum" ? context.project.enums.get(type.name)?.members : undefined;
  return JSON.stringify(members?.find(({ name }) => name === constant)?.value ?? constant);
}
