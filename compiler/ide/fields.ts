import type { ast } from "../../grammar/index.js";
import { isBuiltIn } from "../check/type-references.js";
import { describeFieldType, elementOf } from "../schema/describe-type.js";
import type { Field } from "../schema/schema.js";
import { reachable } from "../util/collections.js";
import { findDeclaration, isModelLike, textOf, type Analysis } from "./analysis.js";

/** What completion needs of a field, which it may know even while the field has an error. */
export interface FieldInfo {
  readonly name: string;
  /** The type as a schema writes it. */
  readonly type: string;
  /** The enum, `type` or built-in type that the field or its items have. */
  readonly typeName: string;
  readonly doc?: string | undefined;
}

export function describeField(field: Field): FieldInfo {
  const { name, doc } = field;
  const mark = field.optional ? "?" : "";
  if (field.kind === "embedded") {
    return { name, doc, type: field.typeName + mark, typeName: field.typeName };
  }
  const { type, scalar } = field;
  if (type.kind === "object") return { name, doc, type: type.name + mark, typeName: type.name };
  const element = elementOf(type);
  const typeName = element.kind === "enum" ? element.name : element.kind;
  return { name, doc, type: describeFieldType({ type, scalar }) + mark, typeName };
}

/** The name of a type, looking through `json<T>`. */
export function innerTypeName(type: ast.TypeReference): string {
  return (type.typeArgument ?? type).name.text;
}

/** The fields of a model or a `type`, with those that attributes add, and without relations. */
export function fieldsOf(analysis: Analysis, owner: string): FieldInfo[] {
  const parts = reachable([owner], (name) => {
    const node = findDeclaration(analysis, name)?.node;
    // Which variant a path goes through is not known, so a union has the fields of all.
    const names = isModelLike(node) ? node.mixins : node?.kind === "union" ? node.variants : [];
    return names.map(({ text }) => text);
  });
  const { models } = analysis.schema;
  const isModel = (name: string): boolean =>
    !isBuiltIn(name) && findDeclaration(analysis, name)?.node.kind === "model";
  const written = parts.flatMap((part) => {
    const found = findDeclaration(analysis, part);
    if (!found || !isModelLike(found.node)) return [];
    return found.node.fields
      .filter(({ type }) => !type.name.broken && !isModel(type.name.text))
      .map(({ name, type, doc }) => ({
        name: name.text,
        doc,
        type: textOf(found.file, type),
        typeName: innerTypeName(type),
      }));
  });
  const added = (models.get(owner)?.fields ?? []).filter(
    (field) => !written.some(({ name }) => name === field.name),
  );
  return [...written, ...added.map(describeField)];
}

/** The name of the type that a path such as `home.city` leads to from `owner`. */
export function typeAt(analysis: Analysis, owner: string, path: readonly ast.Name[]): string {
  return path.reduce(
    (type, step) => fieldsOf(analysis, type).find(({ name }) => name === step.text)?.typeName ?? "",
    owner,
  );
}
