import type { Converted } from "../../changes/conversion.js";
import { staleKeys, type KeyRenames } from "../../changes/key-renames.js";

/** Takes the value of a member that a document lacks, since a missing key is not a null. */
const NOWHERE = `'$."dsm:nowhere"'`;

type Rename = (value: string) => string;

interface JsonSpelling {
  has(object: string, path: string): string;
  member(object: string, path: string, rename: Rename): string;
  items(list: string, level: number, rename: Rename): string;
}

const memberPath = (key: string): string => `'$."${key}"'`;

/** `Dialect.renameKeys` for SQLite and MySQL, which share `json_set` and `json_remove`. */
export function movingMembers(json: JsonSpelling): (column: string, keys: KeyRenames) => Converted {
  function renamed(value: string, renames: KeyRenames | undefined, level: number): string {
    if (!renames) return value;
    if (renames.kind === "array")
      return json.items(value, level, (item) => renamed(item, renames.items, level + 1));
    const { members } = renames;
    const freed = [...members.map(({ from }) => from), ...staleKeys(members)].map(memberPath);
    const moves = members.map(({ from, to, inner }) => {
      const path = `CASE WHEN ${json.has(value, memberPath(from))} THEN ${memberPath(to)} ELSE ${NOWHERE} END`;
      return `\n  ${path}, ${json.member(value, memberPath(from), (old) => renamed(old, inner, level + 1))}`;
    });
    return `json_remove(json_set(json_remove(${value}, ${freed.join(", ")}),${moves.join(",")}), ${NOWHERE})`;
  }
  return (column, renames) => ({ value: renamed(column, renames, 1), unfit: [] });
}
