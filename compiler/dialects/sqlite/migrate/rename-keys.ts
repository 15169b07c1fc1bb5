import { movingMembers } from "../../shared/move-members.js";

/** `->` gives JSON as it is spelled, so that no number is rounded. */
export const renameKeys = movingMembers({
  has: (object, path) => `json_type(${object}, ${path}) IS NOT NULL`,
  member: (object, path, rename) => `json(${rename(`(${object} -> ${path})`)})`,
  items(value, level, rename) {
    const [old, item] = [`dsm_old_${level}`, `dsm_item_${level}`];
    // The subquery keeps a column called "value" or "key" apart from those of json_each.
    const items = `(SELECT ${value} AS list) AS ${old}, json_each(${old}.list) AS ${item}`;
    const each = rename(`(${old}.list -> ${item}.key)`);
    const list = `(SELECT json_group_array(json(${each}) ORDER BY ${item}.key) FROM ${items})`;
    return `iif(json_type(${value}) = 'array', ${list}, ${value})`;
  },
});
