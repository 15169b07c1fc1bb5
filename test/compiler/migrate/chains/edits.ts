import { SCALAR_TYPES } from "../support/values.js";

export function randomType({ draft, random }) {
  const item = random.chance(25) && random.pick(draft.enums);
  const type = item ? { kind: "enum", id: item.id } : random.pick(SCALAR_TYPES);
  return random.chance(12) && !type.stored ? { ...type, list: true } : type;
}

export function newField(context, group) {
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

export const remove = (items, item) => item && items.splice(items.indexOf(item), 1);
export const toggle = (item, key, value = true) => (item[key] = item[key] ? undefined : value);

/** Takes a new name, or trades names with a neighbour, or hands the old name on to it. */
export function rename({ random, fresh }, item, neighbours, prefix) {
  const [old, other] = [item.name, random.pick(neighbours)];
  item.name = fresh(prefix).name;
  if (other === item || !random.chance(35)) return;
  if (random.chance(50)) item.name = other.name;
  other.name = old;
}
