import type { Field, Schema } from "../schema/schema.js";
import type { ValueType } from "../schema/types.js";
import { documentTypeNameOf, enumNameOf } from "./lookup.js";
import type { DocumentField, DocumentType, Table } from "./snapshot.js";

/** Each type that the tables' documents hold at any depth, once. */
export function documentTypesOf(tables: readonly Table[], schema: Schema): DocumentType[] {
  const namesIn = (holders: readonly { readonly type: ValueType }[]): string[] =>
    holders.flatMap(({ type }) => documentTypeNameOf(type) ?? []);
  const names = new Set(tables.flatMap(({ columns }) => namesIn(columns)));
  const types: DocumentType[] = [];
  for (const name of names) {
    const fields = (schema.types.get(name)?.fields ?? []).flatMap((each) => fieldOf(each, schema));
    types.push({ name, fields });
    for (const inner of namesIn(fields)) names.add(inner);
  }
  return types;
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
