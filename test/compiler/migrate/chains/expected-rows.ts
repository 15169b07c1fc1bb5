import { convert, converts, isUndecided, UNFIT } from "../support/values.js";
import {
  backfillOf,
  byId,
  defaultOf,
  isIndexable,
  isNocase,
  storedValue,
  typeOf,
} from "./draft.js";

// Rows are kept by model id, and their values by field id. Where the database chooses a value,
// a function stands in its place and says whether what was found will do.

export class Refused extends Error {}
export class Undecided extends Error {}

const anyValue = (found) => found !== null;
const refuse = (reason) => {
  throw new Refused(reason);
};

/** The rows after a migration. Throws `Refused` where the migration must fail. */
export function expectedRows(before, after, rows, undoing = false) {
  const expected = {};
  for (const model of after.models) {
    const old = byId(before.models, model.id);
    const context = { before, after, old, model, undoing };
    expected[model.id] = old ? rows[model.id].map((row) => expectedRow(row, context)) : [];
  }
  const violation = violationOf(after, expected);
  return violation ? refuse(violation) : expected;
}

export const optionalGroup = (model, field) =>
  byId(model.groups, field.group)?.optional && field.group;

function expectedRow(oldRow, context) {
  const { before, after, old, model, undoing } = context;
  const row = {};
  for (const field of model.fields.filter(({ computed }) => !computed)) {
    const earlier = byId(old.fields, field.id);
    if (earlier && converts(typeOf(before, earlier), typeOf(after, field))) {
      row[field.id] = convertedValue(oldRow[field.id], earlier, field, context);
    }
  }
  const kept = { ...row };
  const visited = new Set();

  function valueOf(field) {
    if (field.computed) return String(valueOf(byId(model.fields, field.computed.of)) === null);
    if (visited.has(field)) {
      if (!(field.id in row)) throw new Undecided("backfills run in a circle");
      return row[field.id];
    }
    visited.add(field);
    const isNew = !(field.id in kept);
    if (!isNew && (field.optional || kept[field.id] !== null)) return kept[field.id];
    const siblings = model.fields.filter(({ group }) => group === field.group);
    const isAbsent = optionalGroup(model, field) && siblings.every(({ id }) => kept[id] == null);
    delete row[field.id];
    return (row[field.id] = isAbsent ? null : filler(field, isNew));
  }

  function filler(field, isNew) {
    if (field.auto) return isNew ? anyValue : null;
    const backfill = backfillOf(after, model, field);
    if (backfill) return backfill.source ? valueOf(backfill.source) : backfill.value;
    const value = defaultOf(after, field);
    if (value) return value.call ? anyValue : value.value;
    if (!undoing || !isNew || field.optional) return null;
    return blank(typeOf(after, field));
  }

  return Object.fromEntries(model.fields.map((field) => [field.id, valueOf(field)]));
}

function convertedValue(value, earlier, field, { before, after }) {
  const [from, to] = [typeOf(before, earlier), typeOf(after, field)];
  if (isUndecided(value, from, to)) throw new Undecided("the databases differ");
  const member = (text) => {
    if (from.id !== to.id) return text;
    const { id } = byId(before.enums, from.id).members.find((m) => storedValue(m) === text);
    const later = byId(byId(after.enums, to.id).members, id);
    return later && storedValue(later);
  };
  const converted = convert(value, from, to, member);
  return converted === UNFIT ? refuse(`${field.name} cannot hold ${value}`) : converted;
}

function blank(type) {
  if (type.list) return [];
  const texts = { uuid: anyValue, bool: "false", date: "1970-01-01", time: "00:00:00", json: "{}" };
  const others = { string: "", bytes: "", datetime: new Date(0).toJSON(), enum: type.values?.[0] };
  return { ...texts, ...others }[type.kind] ?? convert("0", { kind: "int" }, { ...type });
}

/** The first rule of the schema that the rows break. */
export function violationOf(draft, rows) {
  for (const model of draft.models) {
    const own = rows[model.id];
    for (const field of model.fields) {
      const siblings = model.fields.filter(({ group }) => group === field.group);
      const isAbsent = (row) =>
        optionalGroup(model, field) && siblings.every(({ id }) => row[id] === null);
      const isChecked = model.checks.some((check) => check.required && check.field === field.id);
      const lacks = (row) =>
        row[field.id] === null && (isChecked || (!field.optional && !isAbsent(row)));
      if (own.some(lacks)) return `${field.name} is null`;
      if (field.reference && !own.every((row) => hasTarget(row, field, rows))) {
        return `${field.name} refers to no row`;
      }
    }
    const unique = model.indexes
      .filter((index) => index.unique && !index.expression)
      .map((index) => index.fields)
      .filter((ids) => ids.every((id) => isIndexable(draft, byId(model.fields, id))));
    for (const ids of [model.key, ...unique].filter((ids) => ids.length > 0)) {
      if (hasDuplicates(draft, model, ids, own)) return `${model.name} has duplicates`;
    }
  }
}

function hasTarget(row, { id, reference }, rows) {
  const targets = rows[reference.model].map((target) => target[reference.field]);
  if (row[id] === null) return true;
  if ([row[id], ...targets].some((value) => typeof value === "function"))
    throw new Undecided("a made key");
  return targets.includes(row[id]);
}

function hasDuplicates(draft, model, ids, rows) {
  const fields = ids.map((id) => byId(model.fields, id));
  if (ids.includes(model.fields[0].id)) return false;
  const keys = rows
    .filter((row) => ids.every((id) => row[id] !== null))
    .map((row) =>
      fields.map((field) => {
        const value = row[field.id];
        if (typeof value !== "function")
          return isNocase(draft, field) ? value.toLowerCase() : value;
        if (field.auto) return row[model.fields[0].id];
        throw new Undecided("values that the database makes may repeat");
      }),
    );
  return new Set(keys.map((key) => JSON.stringify(key))).size < keys.length;
}
