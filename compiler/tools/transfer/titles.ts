import type { Row } from "../../../runtime/for-compiler.js";
import { plainValues, type Table } from "./table.js";

const LONGEST_TITLE = 100;

/** What stands for a row. */
export function titleOf(
  { model, definition, key }: Table,
  row: Row,
  longest = LONGEST_TITLE,
): string {
  const parts = plainValues(row, model.columnsNamed(definition.title));
  const title = parts
    .filter((part) => part !== null)
    .join(" ")
    .trim();
  return cut(title || `${definition.label} ${plainValues(row, key).join(", ")}`.trim(), longest);
}

export function cut(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
}
