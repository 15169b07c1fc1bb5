import { constraintName, indexKindOptions, indexOptions, referenceOptions } from "./parameters.js";
import { named, required, type AttributeSpec } from "./specs.js";

type Options = Partial<Omit<AttributeSpec, "name" | "doc" | "on">>;

const WITH_FIELDS = ["model", "single", "type"] as const;
const parts = required("parts", "indexParts", "Fields or expressions, each `asc` or `desc`.");

function attribute(name: string, doc: string, options: Options = {}): AttributeSpec {
  return { name, doc, on: ["block"], in: ["model"], parameters: [], ...options };
}

export const blockAttributes: readonly AttributeSpec[] = [
  attribute("@@table", "Names the table, the view or the enum type in the database.", {
    in: ["model", "single", "view", "enum"],
    unshared: true,
    parameters: [required("name", "string", "The name in the database.")],
  }),
  attribute("@@was", "Gives the earlier name, so that a migration keeps the data.", {
    in: ["model", "single", "enum"],
    unshared: true,
    parameters: [required("OldName", "name", "The name before the rename.")],
  }),
  attribute("@@id", "Makes a primary key of several fields.", {
    parameters: [required("fields", "fields", "The key's fields, in order."), constraintName],
  }),
  attribute("@@unique", "No two rows hold the same values in all of these.", {
    in: WITH_FIELDS,
    parameters: [parts, ...indexOptions],
    repeatable: true,
  }),
  attribute("@@index", "Makes an index.", {
    in: WITH_FIELDS,
    parameters: [parts, ...indexOptions, ...indexKindOptions],
    repeatable: true,
  }),
  attribute("@@references", "Makes a foreign key of several fields, and a relation.", {
    in: WITH_FIELDS,
    parameters: [
      required("fields", "fields", "The referencing fields."),
      required("model", "model", "The referenced model."),
      named("to", "foreignFields", "The referenced fields; the model's key by default."),
      ...referenceOptions,
    ],
    repeatable: true,
  }),
  attribute("@@check", "The database refuses rows for which the condition is false.", {
    in: WITH_FIELDS,
    parameters: [required("condition", "expression", "What must hold."), constraintName],
    repeatable: true,
  }),
  attribute("@@softDelete", "Deleting marks a row instead of removing it.", {
    parameters: [
      {
        ...named("field", "field", "A `datetime?` or `bool` field; `deletedAt` by default."),
        positional: true,
      },
    ],
  }),
  attribute("@@audit", "Records when each row was made and changed, and perhaps by whom.", {
    in: ["model", "single"],
    parameters: [
      named("by", "bool", "Also records who, in `createdBy` and `updatedBy`."),
      named("createdAt", "field", "The field for when the row was made."),
      named("updatedAt", "field", "The field for when the row last changed."),
      named("createdBy", "field", "The field for who made the row."),
      named("updatedBy", "field", "The field for who last changed the row."),
    ],
  }),
  attribute("@@search", "Makes a full-text index.", {
    parameters: [
      required("fields", "fields", "The text fields to search."),
      named("tokenizer", "name", "How text is split into words."),
      named("language", "name", "The language whose word endings are ignored."),
    ],
  }),
  attribute("@@title", "Chooses the field that stands for a row in forms.", {
    parameters: [required("field", "field", "The field to show.")],
  }),
  attribute("@@store", "Keeps the model in a `store`, and not in the main database.", {
    in: ["model", "single"],
    parameters: [required("store", "name", "A `store` block's name.")],
  }),
  attribute("@@keyless", "Marks an existing table with no key: insert and query only.", {
    excludes: ["@@id", "@@softDelete"],
  }),
];
