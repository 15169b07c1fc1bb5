import type { Converted } from "../../../changes/conversion.js";
import type { KeyRenames } from "../../../changes/key-renames.js";
import { memberPath, moveMembers } from "../../shared/move-members.js";
import { jsonType } from "../sql/text.js";
import { exactText } from "./convert-value.js";

export function renameKeys(column: string, renames: KeyRenames): Converted {
  return { value: renamed(column, renames, 1), unfit: [] };
}

function renamed(value: string, renames: KeyRenames, level: number): string {
  if (renames.kind === "object") {
    return moveMembers(
      value,
      renames.members,
      (path) => `json_contains_path(${value}, 'one', ${path})`,
      ({ from, inner }) => {
        const member = `json_extract(${value}, ${memberPath(from)})`;
        return inner ? renamed(member, inner, level + 1) : member;
      },
    );
  }
  const alias = `dsm_items_${level}`;
  const items = `JSON_TABLE(${value}, '$[*]' COLUMNS (place FOR ORDINALITY, item JSON PATH '$')) AS ${alias}`;
  // A JSON null comes out of the table as no value at all.
  const each = `coalesce(${exactText(renamed(`${alias}.item`, renames.items, level + 1))}, 'null')`;
  const joined = `(SELECT group_concat(${each} ORDER BY ${alias}.place) FROM ${items})`;
  const list = exactText(`concat('[', coalesce(${joined}, ''), ']')`);
  // Only what a JSON function gives is JSON to the next one. Any other text would be a string.
  return `json_extract(IF(${jsonType(value).text} = 'ARRAY', ${list}, ${exactText(value)}), '$')`;
}
