import {
  getOwn,
  isRecord,
  setOwn,
  type FormMember,
  type FormModel,
  type PlainRow,
} from "../../../runtime/for-compiler.js";
import type { TableDefinition } from "../../schema/table-definition.js";

/** What a duplicate starts with: all but the values that each row gets for itself. */
export function copyOf(model: FormModel, { key }: TableDefinition, row: PlainRow): PlainRow {
  function copy(members: readonly FormMember[], values: PlainRow): PlainRow {
    const copied: PlainRow = {};
    for (const member of members) {
      const { field } = member;
      const value = getOwn(values, field.name);
      const isOwn =
        field.type !== "group" &&
        field.generated !== undefined &&
        (member.readonly || field.type === "uuid" || key.includes(member.name));
      if (isOwn || value === undefined) continue;
      const isGroup = member.kind === "group" && isRecord(value);
      setOwn(copied, field.name, isGroup ? copy(member.members, value as PlainRow) : value);
    }
    return copied;
  }
  return copy(model.members, row);
}
