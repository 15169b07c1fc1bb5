import { typeText } from "../support/values.js";
import { backfillOf, byId, defaultOf, isIndexable, isNocase, isSearchable } from "./draft.js";
import { storedValue, typeOf } from "./draft.js";

export function render(draft) {
  return [
    ...draft.enums.map(renderEnum),
    ...draft.models.map((model) => renderModel(draft, model)),
    ...draft.views.map((view) => renderView(draft, view)),
  ].join("\n");
}

const doc = (item) => (item.doc ? `/// ${item.doc}\n` : "");
const was = (item, sign = "@") => (item.was ? ` ${sign}was(${item.was})` : "");

function renderEnum(item) {
  const members = item.members.map(
    (member) => member.name + (member.value ? ` @value("${member.value}")` : "") + was(member),
  );
  return `${doc(item)}enum ${item.name} {\n  ${members.join("\n  ")}\n ${was(item, "@@")}\n}`;
}

function renderModel(draft, model) {
  const fieldsOf = (group) =>
    model.fields.filter((f) => f.group === group).map((f) => renderField(draft, model, f));
  const field = (id) => byId(model.fields, id);
  const searched = field(model.search);
  const lines = [
    ...fieldsOf(undefined),
    ...model.groups.map((g) => `${g.name}: Part${g.id}${g.optional ? "?" : ""}${was(g)}`),
    model.key.length ? `@@id([${model.key.map((id) => field(id).name).join(", ")}])` : "@@keyless",
    ...model.indexes.map((index) => renderIndex(draft, model, index)),
    ...model.checks.map((check) => `@@check(${condition(draft, model, check)})`),
    searched && isSearchable(draft, searched) && model.key.length
      ? `@@search([${searched.name}])`
      : "",
    model.table ? `@@table("${model.table}")` : "",
    was(model, "@@"),
  ];
  return [
    ...model.groups.map(({ id }) => `type Part${id} {\n  ${fieldsOf(id).join("\n  ")}\n}`),
    `${doc(model)}model ${model.name} {\n  ${lines.filter(Boolean).join("\n  ")}\n}`,
  ].join("\n");
}

function renderField(draft, model, field) {
  const type = typeOf(draft, field);
  const [value, backfill] = [defaultOf(draft, field), backfillOf(draft, model, field)];
  const filler = (source) =>
    source ? pathOf(model, source) : literal(draft, type, backfill.value);
  const parts = [
    `${doc(field)}${field.name}: ${typeText(type, field.optional)}`,
    value && `= ${value.call ?? literal(draft, type, value.value)}`,
    field.auto && "@auto",
    field.column && `@column("${field.column}")`,
    type.stored && `@stored(${type.stored})`,
    isNocase(draft, field) && "@collate(nocase)",
    field.computed && `@computed(${pathOf(model, byId(model.fields, field.computed.of))} is null)`,
    backfill && `@backfill(${filler(backfill.source)})`,
    field.reference && renderReference(draft, field),
  ];
  return parts.filter(Boolean).join(" ") + was(field);
}

function renderReference(draft, { id, reference }) {
  const target = byId(draft.models, reference.model);
  const options = `as: link${id}, onDelete: ${reference.onDelete}, deferred: ${reference.deferred}`;
  return `@references(${target.name}.${byId(target.fields, reference.field).name}, ${options})`;
}

function literal(draft, type, value) {
  if (Array.isArray(value)) return `[${value.map((v) => literal(draft, type, v)).join(", ")}]`;
  if (type.kind === "enum") {
    const member = byId(draft.enums, type.id).members.find((m) => storedValue(m) === value);
    return `${type.name}.${member.name}`;
  }
  const isBare = ["int", "long", "bigint", "float", "decimal", "bool"].includes(type.kind);
  return isBare ? value : JSON.stringify(value);
}

function pathOf(model, field) {
  return field.group ? `${byId(model.groups, field.group).name}.${field.name}` : field.name;
}

/** Holds for every row, unless `required` asks that the field is not null. */
function condition(draft, model, { id, field: fieldId, required }) {
  const field = byId(model.fields, fieldId);
  const [path, type] = [pathOf(model, field), typeOf(draft, field)];
  if (required) return `${path} is not null or n < -${id}`;
  const tests = {
    enum: () => `${path} > ${literal(draft, type, type.values[0])}`,
    string: () => `length(${path}) > 3`,
    int: () => `${path} > 5`,
    decimal: () => `${path} > 0`,
  };
  return `${(!type.list && tests[type.kind]?.()) || `${path} is null`} or n > -${id}`;
}

function renderIndex(draft, model, index) {
  const fields = index.fields.map((id) => byId(model.fields, id));
  if (!fields.every((field) => isIndexable(draft, field))) return "";
  const parts = fields.map((field) => pathOf(model, field) + (index.descending ? " desc" : ""));
  if (index.expression) parts.push(`n + ${index.id}`);
  const where = index.partial
    ? `, where: ${condition(draft, model, { ...index, field: index.fields[0] })}`
    : "";
  const name = index.name ? `, name: "${index.name}"` : "";
  return `@@${index.unique ? "unique" : "index"}([${parts.join(", ")}]${where}${name})`;
}

function renderView(draft, view) {
  if (view.view)
    return `view ${view.name} { select n, shown from ${byId(draft.views, view.view).name} }`;
  const model = byId(draft.models, view.model);
  const shown = `m.${pathOf(model, byId(model.fields, view.field))}`;
  return `view ${view.name} { select m.n, ${shown} as shown from ${model.name} m }`;
}
