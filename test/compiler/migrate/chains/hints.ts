import { byId, columnOf, storedValue, tableOf } from "./draft.js";

/**
 * Writes the `@was` that a person would, and leaves old ones in place. Gives false for a change that
 * no schema can say, such as a field that is dropped while a new one takes its name.
 */
export function writeHints(recorded, draft) {
  const lists = [
    [recorded.enums, draft.enums, (item) => item.name, (item) => item.name],
    [recorded.models, draft.models, tableOf, tableOf],
  ];
  for (const item of draft.enums) {
    lists.push([
      byId(recorded.enums, item.id)?.members ?? [],
      item.members,
      storedValue,
      storedValue,
    ]);
  }
  for (const model of draft.models) {
    const old = byId(recorded.models, model.id);
    if (!old) continue;
    lists.push([old.groups, model.groups, (group) => group.name, (group) => group.name]);
    lists.push([old.fields, model.fields, (f) => columnOf(old, f), (f) => columnOf(model, f)]);
  }
  return lists.every((list) => hint(...list));
}

function hint(before, after, oldStoredName, newStoredName) {
  return after.every((item) => {
    const old = byId(before, item.id);
    const namesake = before.find(({ name }) => name === item.name);
    if (old && old.name !== item.name) {
      item.was = old.name;
      return namesake?.was !== item.was;
    }
    item.was = old?.was;
    // With no hint of its own, it is taken for whatever had its name and is not claimed by a hint.
    return before.every((other) => {
      const isAlike = other.name === item.name || oldStoredName(other) === newStoredName(item);
      const isClaimed = (byId(after, other.id)?.name ?? other.name) !== other.name;
      return other === old || !isAlike || isClaimed;
    });
  });
}
