import { movingMembers } from "../../shared/move-members.js";
import { jsonType } from "../sql/text.js";
import { exactText } from "./convert-value.js";

export const renameKeys = movingMembers({
  has: (object, path) => `json_contains_path(${object}, 'one', ${path})`,
  member: (object, path, rename) => rename(`json_extract(${object}, ${path})`),
  items(value, level, rename) {
    const alias = `dsm_items_${level}`;
    const items = `JSON_TABLE(${value}, '$[*]' COLUMNS (place FOR ORDINALITY, item JSON PATH '$')) AS ${alias}`;
    // A JSON null comes out of the table as no value at all.
    const each = `coalesce(${exactText(rename(`${alias}.item`))}, 'null')`;
    const joined = `(SELECT group_concat(${each} ORDER BY ${alias}.place) FROM ${items})`;
    const list = exactText(`concat('[', coalesce(${joined}, ''), ']')`);
    // Only what a JSON function gives is JSON to the next one. Any other text would be a string.
    return `json_extract(IF(${jsonType(value).text} = 'ARRAY', ${list}, ${exactText(value)}), '$')`;
  },
});
