import { staleKeys, type MemberRename } from "../../changes/key-renames.js";

/** Takes the value of a member that a document lacks, since a missing key is not a null. */
const NOWHERE = `'$."dsm:nowhere"'`;

export function memberPath(key: string): string {
  return `'$."${key}"'`;
}

/** For SQLite and MySQL, which share `json_set` and `json_remove`. */
export function moveMembers(
  object: string,
  members: readonly MemberRename[],
  has: (path: string) => string,
  newValue: (member: MemberRename) => string,
): string {
  const freed = [...members.map(({ from }) => from), ...staleKeys(members)].map(memberPath);
  const moves = members.map((member) => {
    const path = `CASE WHEN ${has(memberPath(member.from))} THEN ${memberPath(member.to)} ELSE ${NOWHERE} END`;
    return `\n  ${path}, ${newValue(member)}`;
  });
  return `json_remove(json_set(json_remove(${object}, ${freed.join(", ")}),${moves.join(",")}), ${NOWHERE})`;
}
