import type { Schema } from "../schema/index.js";
import type { Field } from "../schema/schema.js";
import type { ValueType } from "../schema/types.js";
import { reachable } from "../util/collections.js";
import { documentTypeNameOf, enumNameOf } from "./lookup.js";
import type { DocumentField, DocumentType, Table } from "./snapshot.js";

/** Each type that the tables' documents hold at any depth, once. */
export function documentTypesOf(tables: readonly Table[], schema: Schema): DocumentType[] {
  const namesIn = (holders: readonly { readonly type: ValueType }[]): string[] =>
    holders.flatMap(({ type }) => documentTypeNameOf(type) ?? []);
  const fieldsOf = (name: string): DocumentField[] =>
    (schema.types.get(name)?.fields ?? []).flatMap((each) => fieldOf(each, schema));
  const outermost = tables.flatMap(({ columns }) => namesIn(columns));
  const variantsOf = (name: string): readonly string[] | undefined =>
    schema.types.get(name)?.variants;
  const names = reachable(outermost, (name) => variantsOf(name) ?? namesIn(fieldsOf(name)));
  return names.map((name) => {
    const variants = variantsOf(name);
    return { name, fields: fieldsOf(name), ...(variants && { variants }) };
  });
}

function fieldOf(field: Field, schema: Schema): DocumentField[] {
  if (field.kind === "ignored") return [];
  const { name, was, optional: nullable } = field;
  // Inside a document, an embedded field is stored just as a document is.
  if (field.kind === "embedded") {
    return [{ name, was, type: { kind: "json", shape: field.typeName }, nullable }];
  }
  const { type } = field;
  const values = schema.enums.get(enumNameOf(type) ?? "")?.members.map(({ value }) => value);
  return [{ name, was, type, values, nullable, hasDefault: field.default && true }];
}
