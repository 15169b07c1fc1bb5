import { converts } from "../support/values.js";
import { byId, tableOf, typeOf } from "./draft.js";
import { newField, randomType, remove, rename, toggle } from "./edits.js";

/** Of models, their fields and their keys. */
export const FIELD_MUTATIONS = {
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
};
