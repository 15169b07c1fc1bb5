import { samplesOf, typeText } from "../support/values.js";

// A draft is a schema in which everything has an id that outlives renames. Every model has a
// field `n` that never changes and tells its rows apart.
//
// draft  { nextId, enums, models, views }
// enum   { id, name, doc, members: [{ id, name, value }] }
// model  { id, name, table, doc, key: [field ids], fields, groups, indexes, checks, search }
// group  { id, name, optional }, an embedded field
// field  { id, name, column, doc, group, type, optional, auto, nocase, default, backfill,
//          computed: { of }, reference: { model, field, onDelete, deferred } }
// view   { id, name, model, field } or { id, name, view }

export const byId = (items, id) => items.find((item) => item.id === id);
export const tableOf = (model) => model.table ?? model.name.toLowerCase();
export const storedValue = (member) => member.value ?? member.name;

export function columnOf(model, field) {
  const prefix = field.group ? `${byId(model.groups, field.group).name}_` : "";
  return prefix + (field.column ?? field.name);
}

/** With its enum's name and values. A reference has the type of its target. */
export function typeOf(draft, field) {
  if (field.computed) return { kind: "bool" };
  if (field.reference) {
    const { model, field: target } = field.reference;
    return typeOf(draft, byId(byId(draft.models, model).fields, target));
  }
  if (field.type.kind !== "enum") return field.type;
  const { name, members } = byId(draft.enums, field.type.id);
  return { ...field.type, name, values: members.map(storedValue) };
}

/** Defaults and backfills hold a number that picks from whatever type the field has by now. */
export function constantOf(type, choice) {
  const samples = samplesOf(type);
  const value = samples[choice % samples.length];
  if (!type.list) return value;
  return choice % 3 === 0 ? [] : [value];
}

export function defaultOf(draft, field) {
  if (field.default === undefined || field.auto || field.computed || field.reference) return;
  const type = typeOf(draft, field);
  if (type.kind === "bytes" || type.kind === "json") return;
  const isMade = field.default % 2 === 0 && !type.list;
  if (isMade && type.kind === "uuid") return { call: field.default % 4 ? "uuid(7)" : "uuid()" };
  if (isMade && type.kind === "datetime") return { call: "now()" };
  return { value: constantOf(type, field.default) };
}

/** A copy of another field of the same type, or the row's own `n`, or a constant. */
export function backfillOf(draft, model, field) {
  if (!field.backfill || field.auto || field.computed || field.reference) return;
  const type = typeOf(draft, field);
  const source = byId(model.fields, field.backfill.from);
  const same = (other) => JSON.stringify(typeOf(draft, other)) === JSON.stringify(type);
  const isReadable = source && source !== field && !source.computed && !field.group;
  if (isReadable && same(source)) return { source };
  if (type.list) return;
  if (["int", "long", "bigint"].includes(type.kind) && !field.group)
    return { source: model.fields[0] };
  const hasLiteral = ["string", "bool", "enum", "decimal", "date", "uuid"].includes(type.kind);
  return hasLiteral ? { value: constantOf(type, field.backfill.choice) } : undefined;
}

export const isNocase = (draft, field) =>
  field.nocase && !field.reference && typeText(typeOf(draft, field)).match(/^string[^[]*$/);

export function isIndexable(draft, field) {
  const { kind, list } = typeOf(draft, field);
  return kind !== "json" && !list;
}

export function isSearchable(draft, field) {
  const { kind, list } = typeOf(draft, field);
  return kind === "string" && !list && !field.group;
}
