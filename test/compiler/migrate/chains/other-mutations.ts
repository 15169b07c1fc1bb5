import { isSearchable, storedValue, typeOf } from "./draft.js";
import { newField, remove, rename, toggle } from "./edits.js";

const DOCS = [undefined, "One, two.", "It's */ done; -- 😀", "dsm:no-transaction"];
const ACTIONS = ["cascade", "restrict", "noAction", "setNull"];

/** Of constraints, embedded fields, enums, views and comments. */
export const OTHER_MUTATIONS = {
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
