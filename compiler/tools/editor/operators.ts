import type { FormColumn } from "../../../runtime/for-compiler.js";
import type { Link, TableDefinition } from "../../schema/table-definition.js";
import type { Operator } from "./protocol.js";

export function isSortable({ field }: FormColumn): boolean {
  return !field.list && !field.secret && field.type !== "json";
}

/** The many-to-many relations that a grid shows and filters by. No filter can look into another store. */
export function linksInGrid(table: TableDefinition, tables: readonly TableDefinition[]): Link[] {
  const isHere = (model: string): boolean =>
    tables.some(({ name, storeName }) => name === model && storeName === table.storeName);
  return table.links.filter(
    ({ through, to }) =>
      table.key.length > 0 && to.to.length === 1 && isHere(through) && isHere(to.model),
  );
}

/** The filters that suit a field, the most useful first. */
export function operatorsFor({ field, nullable }: FormColumn): Operator[] {
  const nulls: Operator[] = nullable ? ["isNull", "isNotNull"] : [];
  if (field.secret) return [];
  if (field.type === "json") return nulls;
  if (field.list) return ["has", ...nulls];
  if (field.type === "string") return ["contains", "is", "isNot", "startsWith", ...nulls];
  if (["bool", "enum", "uuid", "bytes"].includes(field.type)) return ["is", "isNot", ...nulls];
  return ["is", "isNot", "below", "atMost", "above", "atLeast", ...nulls];
}
