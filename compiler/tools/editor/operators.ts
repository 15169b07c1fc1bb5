import type { FormColumn } from "../../../runtime/for-compiler.js";
import type { Operator } from "./protocol.js";

export function isSortable({ field }: FormColumn): boolean {
  return !field.list && !field.secret && field.type !== "json";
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
