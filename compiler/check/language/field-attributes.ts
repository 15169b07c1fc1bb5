import {
  constraintName,
  DATETIME_STORAGES,
  indexKindOptions,
  indexOptions,
  perTarget,
  referenceOptions,
} from "./parameters.js";
import { choice, named, required, type AttributeSpec } from "./specs.js";

type Options = Partial<Omit<AttributeSpec, "name" | "doc">>;

const RULES = ["@min", "@max", "@pattern", "@email", "@url"];
const ANY_FIELD = ["column", "embedded", "ignored", "relation"] as const;

function attribute(name: string, doc: string, options: Options = {}): AttributeSpec {
  return { name, doc, on: ["column"], in: ["model", "single", "type"], parameters: [], ...options };
}

export const fieldAttributes: readonly AttributeSpec[] = [
  attribute("@id", "Makes the field the primary key.", {
    in: ["model"],
    parameters: [constraintName],
  }),
  attribute("@auto", "The database numbers new rows.", {
    in: ["model"],
    excludes: ["@backfill"],
  }),
  attribute("@unique", "No two rows hold the same value.", {
    on: ["column", "embedded"],
    parameters: indexOptions,
  }),
  attribute("@index", "Indexes the field.", {
    on: ["column", "embedded"],
    parameters: [...indexOptions, ...indexKindOptions],
  }),
  attribute("@column", "Names the column.", {
    in: ["model", "single", "type", "view"],
    parameters: [required("name", "string", "The column's name.")],
  }),
  attribute("@columnDefault", "Sets the column's default apart from the field's.", {
    parameters: [required("value", "value", 'A value, `sql("...")`, or `null` for no default.')],
    excludes: ["@auto", "@computed", "@encrypted"],
  }),
  attribute("@prefix", "Sets what the embedded columns' names start with.", {
    on: ["embedded"],
    parameters: [required("prefix", "string", "Text put before each column's name.")],
  }),
  attribute("@native", "Sets the column's SQL type on a target.", {
    parameters: perTarget("SQL type"),
  }),
  attribute("@collate", "Sets how text compares and sorts.", {
    parameters: [
      { ...choice("collation", ["nocase"], "Ignores letter case everywhere."), positional: true },
      ...perTarget("collation"),
    ],
  }),
  attribute("@stored", "Says how an existing database keeps a datetime.", {
    in: ["model", "single", "type", "view"],
    parameters: [{ ...required("form", "choice", "The stored form."), choices: DATETIME_STORAGES }],
  }),
  attribute("@references", "Makes a foreign key and a relation.", {
    parameters: [
      required("model", "model", "`Model` for its key, or `Model.field` for a unique field."),
      ...referenceOptions,
    ],
    repeatable: true,
  }),
  attribute("@via", "Chooses the reference that this relation is the other side of.", {
    on: ["relation"],
    in: ["model"],
    parameters: [required("field", "foreignField", "The referencing field, or its relation.")],
  }),
  attribute("@through", "Makes a many-to-many relation through a join model.", {
    on: ["relation"],
    in: ["model"],
    parameters: [
      required("model", "model", "The join model."),
      named("from", "foreignField", "The join model's reference to this model."),
      named("to", "foreignField", "The join model's reference to the related model."),
    ],
    excludes: ["@via"],
  }),
  attribute("@ignore", "Keeps the field in the row's type, but never stores it.", {
    on: ["column", "embedded", "ignored"],
  }),
  attribute("@computed", "The database works the value out from the row's other fields.", {
    parameters: [required("expression", "expression", "The field's value.")],
    excludes: ["@auto", "@version", "@backfill", ...RULES],
  }),
  attribute("@check", "The database refuses rows for which the condition is false.", {
    on: ["column", "embedded"],
    parameters: [required("condition", "expression", "What must hold."), constraintName],
    repeatable: true,
  }),
  attribute("@min", "The least value, or the least length of text, bytes or a list.", {
    parameters: [required("bound", "value", "The least that is allowed.")],
  }),
  attribute("@max", "The greatest value, or the greatest length of text, bytes or a list.", {
    parameters: [required("bound", "value", "The most that is allowed.")],
  }),
  attribute("@pattern", "The text must match a regular expression.", {
    parameters: [required("pattern", "string", "A JavaScript regular expression.")],
  }),
  attribute("@email", "The text must be an email address.", { excludes: ["@url"] }),
  attribute("@url", "The text must be a URL."),
  attribute("@encrypted", "Encrypts the value before it is stored.", {
    excludes: ["@auto", "@computed", "@version", "@backfill", "@native", "@collate", "@stored"],
  }),
  attribute("@secret", "Keeps the value out of every result and log until it is asked for.", {
    in: ["model", "single"],
    excludes: ["@id", "@auto", "@version", "@updatedAt", "@references"],
  }),
  attribute("@version", "Counts updates, so that a stale one is refused.", {
    in: ["model", "single"],
    excludes: ["@id", "@auto", "@references", ...RULES],
  }),
  attribute("@updatedAt", "Holds the time of the row's last insert or update.", {
    in: ["model", "single"],
    excludes: ["@id", "@computed", "@encrypted"],
  }),
  attribute("@was", "Gives the earlier name, so that a migration keeps the data.", {
    on: ["column", "embedded", "member"],
    in: ["model", "single", "type", "enum"],
    parameters: [required("oldName", "name", "The name before the rename.")],
  }),
  attribute("@backfill", "Gives the value that a migration writes to existing rows.", {
    parameters: [required("expression", "expression", "The value for each existing row.")],
  }),
  attribute("@value", "Sets the text that is stored for an enum member.", {
    on: ["member"],
    in: ["enum"],
    parameters: [required("text", "string", "The stored text.")],
  }),
  attribute("@label", "Sets the caption in forms.", {
    on: [...ANY_FIELD, "member"],
    in: ["model", "single", "type", "enum"],
    parameters: [required("text", "string", "The caption.")],
  }),
  attribute("@multiline", "Forms edit the text in a box of several lines.", {
    on: ["column", "ignored"],
  }),
  attribute("@readonly", "Forms show the field, but do not let it change.", { on: ANY_FIELD }),
  attribute("@hidden", "Forms leave the field out.", { on: ANY_FIELD }),
];
