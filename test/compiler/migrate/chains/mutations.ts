import { converts, SCALAR_TYPES } from "../support/values.js";
import { byId, isSearchable, storedValue, tableOf, typeOf } from "./draft.js";

const DOCS = [undefined, "One, two.", "It's */ done; -- 😀", "dsm:no-transaction"];
const ACTIONS = ["cascade", "restrict", "noAction", "setNull"];

/** Changes the draft in one random way. The result may be a schema that the checker refuses. */
export function mutate(draft, random, name = random.pick(WEIGHTED)) {
  const fresh = (prefix) => ({ id: draft.nextId, name: `${prefix}${draft.nextId++}` });
  const model = random.pick(draft.models);
  const field = model && random.pick(model.fields.slice(1));
  const item = random.pick(draft.enums);
  const [needs, , change] = MUTATIONS[name];
  const context = { draft, random, fresh, model, field, item };
  if (!needs || context[needs]) change(context);
  prune(draft);
}

function randomType({ draft, random }) {
  const item = random.chance(25) && random.pick(draft.enums);
  const type = item ? { kind: "enum", id: item.id } : random.pick(SCALAR_TYPES);
  return random.chance(12) && !type.stored ? { ...type, list: true } : type;
}

function newField(context, group) {
  const { random, fresh, model } = context;
  const field = { ...fresh("f"), group, type: randomType(context), optional: random.chance(55) };
  if (random.chance(45)) field.default = random.below(1000);
  if (random.chance(30)) {
    const source = random.pick(model.fields);
    field.backfill = { from: source.id, choice: random.below(1000) };
    if (random.chance(50) && source.type) field.type = source.type;
  }
  model.fields.push(field);
  return field;
}

const remove = (items, item) => item && items.splice(items.indexOf(item), 1);
const toggle = (item, key, value = true) => (item[key] = item[key] ? undefined : value);

/** Takes a new name, or trades names with a neighbour, or hands the old name on to it. */
function rename({ random, fresh }, item, neighbours, prefix) {
  const [old, other] = [item.name, random.pick(neighbours)];
  item.name = fresh(prefix).name;
  if (other === item || !random.chance(35)) return;
  if (random.chance(50)) item.name = other.name;
  other.name = old;
}

/** name: [what it needs, weight, change] */
const MUTATIONS = {
  addModel: [
    null,
    2,
    (context) => {
      const { draft, random, fresh } = context;
      const n = { ...fresh("f"), name: "n", type: { kind: "int" } };
      const id = {
        ...fresh("f"),
        type: { kind: random.pick(["int", "long"]) },
        auto: random.chance(60),
      };
      const model = {
        ...fresh("M"),
        fields: [n, id],
        key: [id.id],
        groups: [],
        indexes: [],
        checks: [],
      };
      draft.models.push(model);
      for (let count = 1 + random.below(3); count > 0; count--) newField({ ...context, model });
    },
  ],
  dropModel: ["model", 1, ({ draft, model }) => remove(draft.models, model)],
  renameModel: [
    "model",
    3,
    (context) => {
      const { draft, random, model } = context;
      if (random.chance(20)) model.table = tableOf(model);
      rename(context, model, draft.models, "M");
    },
  ],
  mapTable: ["model", 1, ({ model, fresh }) => toggle(model, "table", fresh("Table ").name)],
  addField: [
    "model",
    8,
    (context) => {
      const group = context.random.chance(30) && context.random.pick(context.model.groups);
      newField(context, group?.id);
    },
  ],
  dropField: ["field", 4, ({ model, field }) => remove(model.fields, field)],
  renameField: [
    "field",
    6,
    (context) => {
      const { random, model, field } = context;
      if (random.chance(15)) field.column ??= field.name;
      rename(
        context,
        field,
        model.fields.slice(1).filter((f) => f.group === field.group),
        "f",
      );
    },
  ],
  reuseName: [
    "field",
    2,
    (context) => {
      newField(context, context.field.group).name = context.field.name;
      context.field.name = context.fresh("f").name;
    },
  ],
  mapColumn: ["field", 2, ({ field, fresh }) => toggle(field, "column", fresh("Order, ").name)],
  retype: [
    "field",
    10,
    (context) => {
      const { draft, field } = context;
      const options = Array.from({ length: 4 }, () => randomType(context));
      field.type = options.find((type) => converts(typeOf(draft, field), type)) ?? options[0];
      if (!["int", "long", "bigint"].includes(field.type.kind) || field.type.list)
        field.auto = false;
    },
  ],
  widenToText: [
    "field",
    2,
    ({ field }) => Object.assign(field, { type: { kind: "string" }, auto: false }),
  ],
  toggleOptional: ["field", 6, ({ field }) => toggle(field, "optional")],
  changeDefault: [
    "field",
    4,
    ({ field, random }) => toggle(field, "default", 1 + random.below(999)),
  ],
  changeBackfill: [
    "field",
    2,
    ({ model, field, random }) =>
      toggle(field, "backfill", { from: random.pick(model.fields).id, choice: random.below(1000) }),
  ],
  toggleNocase: ["field", 2, ({ field }) => toggle(field, "nocase")],
  toggleAuto: [
    "model",
    3,
    ({ model }) => model.key[0] && toggle(byId(model.fields, model.key[0]), "auto"),
  ],
  changeKey: [
    "field",
    3,
    ({ model, field, random }) => {
      const [n] = model.fields;
      model.key = random.pick([[], [n.id], [field.id], [field.id, n.id], [n.id, field.id]]);
      for (const other of model.fields) other.auto = false;
      if (model.key.includes(field.id)) field.optional = false;
    },
  ],
  addAutoKey: [
    "model",
    1,
    ({ model, fresh }) => {
      for (const other of model.fields) other.auto = false;
      model.fields.push({ ...fresh("f"), type: { kind: "long" }, auto: true });
      model.key = [model.fields.at(-1).id];
    },
  ],
  addComputed: [
    "model",
    2,
    ({ model, fresh, random }) => {
      const computed = { of: random.pick(model.fields).id };
      model.fields.push({ ...fresh("f"), type: { kind: "bool" }, computed });
    },
  ],
  toggleComputed: [
    "field",
    2,
    ({ model, field, random }) => {
      const target = model.fields.find((other) => other.computed) ?? field;
      target.computed = random.chance(50) ? undefined : { of: random.pick(model.fields).id };
    },
  ],
  addIndex: [
    "field",
    5,
    ({ model, field, fresh, random }) => {
      const { id, name } = fresh("index");
      model.indexes.push({
        id,
        name: random.chance(30) ? name : undefined,
        fields: [
          ...new Set([field.id, ...(random.chance(40) ? [random.pick(model.fields).id] : [])]),
        ],
        unique: random.chance(35),
        descending: random.chance(25),
        partial: random.chance(25),
        expression: random.chance(20),
      });
    },
  ],
  changeIndex: [
    "model",
    2,
    ({ model, fresh, random }) => {
      const [index, key] = [random.pick(model.indexes), random.pick(["name", "unique", "partial"])];
      if (index) toggle(index, key, fresh("index").name);
    },
  ],
  dropIndex: ["model", 2, ({ model, random }) => remove(model.indexes, random.pick(model.indexes))],
  addCheck: [
    "field",
    3,
    ({ model, field, fresh, random }) =>
      model.checks.push({ id: fresh("").id, field: field.id, required: random.chance(20) }),
  ],
  dropCheck: ["model", 1, ({ model, random }) => remove(model.checks, random.pick(model.checks))],
  addReference: [
    "model",
    5,
    ({ draft, model, fresh, random }) => {
      const target = random.pick(draft.models);
      const unique = target.indexes.filter((i) => i.unique && i.fields.length === 1);
      const field = random.pick([...target.key, ...unique.map((index) => index.fields[0])]);
      const reference = {
        model: target.id,
        field,
        onDelete: random.pick(ACTIONS),
        deferred: random.chance(30),
      };
      if (field)
        model.fields.push({ ...fresh("f"), type: { kind: "int" }, optional: true, reference });
    },
  ],
  changeReference: [
    "model",
    2,
    ({ draft, model, random }) => {
      const field = random.pick(model.fields.filter((other) => other.reference));
      if (!field) return;
      field.type = typeOf(draft, field);
      if (random.chance(30)) field.reference = undefined;
      else
        Object.assign(field.reference, {
          onDelete: random.pick(ACTIONS),
          deferred: random.chance(50),
        });
    },
  ],
  addGroup: [
    "model",
    2,
    (context) => {
      const group = { ...context.fresh("g"), optional: context.random.chance(60) };
      context.model.groups.push(group);
      Object.assign(newField(context, group.id), { optional: false });
      newField(context, group.id);
    },
  ],
  changeGroup: [
    "model",
    3,
    (context) => {
      const { model, random } = context;
      const group = random.pick(model.groups);
      if (group && random.chance(50)) toggle(group, "optional");
      else if (group) rename(context, group, model.groups, "g");
    },
  ],
  addEnum: [
    null,
    1,
    ({ draft, fresh }) =>
      draft.enums.push({ ...fresh("E"), members: [fresh("m"), fresh("m"), fresh("m")] }),
  ],
  dropEnum: [
    "item",
    1,
    ({ draft, item }) => {
      for (const field of draft.models.flatMap((model) => model.fields)) {
        if (field.type.id === item.id) field.type = { kind: "string", list: field.type.list };
      }
      remove(draft.enums, item);
    },
  ],
  renameEnum: ["item", 2, (context) => rename(context, context.item, context.draft.enums, "E")],
  addMember: [
    "item",
    3,
    ({ item, fresh, random }) =>
      item.members.splice(random.below(item.members.length + 1), 0, fresh("m")),
  ],
  dropMember: [
    "item",
    2,
    ({ item, random }) => remove(item.members, random.pick(item.members.slice(1))),
  ],
  renameMember: [
    "item",
    3,
    (context) => {
      const member = context.random.pick(context.item.members);
      if (context.random.chance(20)) member.value = storedValue(member);
      rename(context, member, context.item.members, "m");
    },
  ],
  revalueMember: [
    "item",
    2,
    ({ item, fresh, random }) => toggle(random.pick(item.members), "value", fresh("It's ").name),
  ],
  reorderMembers: ["item", 1, ({ item }) => item.members.reverse()],
  addView: [
    "field",
    3,
    ({ draft, model, field, fresh, random }) => {
      const view = random.chance(30) && random.pick(draft.views)?.id;
      draft.views.push({
        ...fresh("V"),
        ...(view ? { view } : { model: model.id, field: field.id }),
      });
    },
  ],
  changeView: [
    "field",
    2,
    ({ draft, model, field, fresh, random }) => {
      const view = random.pick(draft.views);
      if (random.chance(30)) remove(draft.views, view);
      else if (view)
        Object.assign(
          view,
          random.chance(50) ? { name: fresh("V").name } : { model: model.id, field: field.id },
        );
    },
  ],
  toggleSearch: [
    "model",
    4,
    ({ draft, model, random }) =>
      toggle(model, "search", random.pick(model.fields.filter((f) => isSearchable(draft, f)))?.id),
  ],
  document: [
    "field",
    3,
    ({ model, field, item, random }) =>
      (random.pick([model, field, item ?? field]).doc = random.pick(DOCS)),
  ],
};

const WEIGHTED = Object.entries(MUTATIONS).flatMap(([name, [, weight]]) =>
  Array(weight).fill(name),
);

/** Takes away whatever has lost the thing that it refers to. */
function prune(draft) {
  const size = () => JSON.stringify(draft).length;
  for (let before; before !== size();) {
    before = size();
    for (const model of draft.models) {
      const has = (id) => byId(model.fields, id);
      const hasTarget = (reference) =>
        byId(byId(draft.models, reference.model)?.fields ?? [], reference.field);
      model.fields = model.fields.filter(
        ({ computed, reference }) =>
          (!computed || has(computed.of)) && (!reference || hasTarget(reference)),
      );
      if (!model.key.every(has)) model.key = [];
      model.groups = model.groups.filter(({ id }) =>
        model.fields.some(({ group }) => group === id),
      );
      model.indexes = model.indexes.filter((index) => index.fields.every(has));
      model.checks = model.checks.filter((check) => has(check.field));
    }
    draft.views = draft.views.filter((view) =>
      view.view
        ? byId(draft.views, view.view)
        : byId(byId(draft.models, view.model)?.fields ?? [], view.field),
    );
  }
}
