import type { Converted } from "../../../changes/conversion.js";
import type { KeyRenames } from "../../../changes/key-renames.js";
import { memberPath, moveMembers } from "../../shared/move-members.js";

export function renameKeys(column: string, renames: KeyRenames): Converted {
  return { value: renamed(column, renames, 1), unfit: [] };
}

/** `->` gives JSON as it is spelled, so that no number is rounded. */
function renamed(value: string, renames: KeyRenames, level: number): string {
  if (renames.kind === "object") {
    return moveMembers(
      value,
      renames.members,
      (path) => `json_type(${value}, ${path}) IS NOT NULL`,
      ({ from, inner }) => {
        const member = `(${value} -> ${memberPath(from)})`;
        return `json(${inner ? renamed(member, inner, level + 1) : member})`;
      },
    );
  }
  const [old, item] = [`dsm_old_${level}`, `dsm_item_${level}`];
  // The subquery keeps a column called "value" or "key" apart from those of json_each.
  const items = `(SELECT ${value} AS list) AS ${old}, json_each(${old}.list) AS ${item}`;
  const each = renamed(`(${old}.list -> ${item}.key)`, renames.items, level + 1);
  const list = `(SELECT json_group_array(json(${each}) ORDER BY ${item}.key) FROM ${items})`;
  return `iif(json_type(${value}) = 'array', ${list}, ${value})`;
}
