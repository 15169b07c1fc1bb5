// Cells as spreadsheets put them on the clipboard: a tab between cells, and a line for each row.
import {
  plainAt,
  toText,
  type FormColumn,
  type Json,
} from "../../../../../runtime/for-compiler.js";
import { MASK, type ShownRow } from "../../protocol.js";
import type { Table } from "../project.js";
import { displayText, referencedTitle } from "../row/cell-value.js";

const CELL = /(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n?|\n|$)/y;

export function parseCells(text: string): string[][] {
  const rows: string[][] = [[]];
  for (CELL.lastIndex = 0; ;) {
    const [, inQuotes, bare = "", end] = CELL.exec(text) as RegExpExecArray;
    // A spreadsheet adds quotes only where they are needed. Any others are part of the text.
    const unquoted = (inner: string): string =>
      /[\t\r\n"]/.test(inner) ? inner.replaceAll('""', '"') : `"${inner}"`;
    rows.at(-1)?.push(inQuotes === undefined ? bare : unquoted(inQuotes));
    if (end === "\t") continue;
    if (CELL.lastIndex === text.length) return rows;
    rows.push([]);
  }
}

export function formatCells(rows: readonly (readonly string[])[]): string {
  const cell = (text: string): string =>
    /[\t\r\n]|^"/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  const text = rows.map((row) => row.map(cell).join("\t")).join("\n");
  // One line end at the very end is no row, so an empty last row needs its own.
  return text === "" || text.endsWith("\n") ? `${text}\n` : text;
}

/** What a cell is edited and copied as. Typing it gives the same value. */
export function textOf(table: Table, row: ShownRow | undefined, column: FormColumn): string {
  const { field, name } = column;
  if (field.secret && row?.withheld.includes(name)) return MASK;
  const value: Json = row ? plainAt(row.values, column) : null;
  if (!row || value === null) return "";
  if (field.list) return JSON.stringify(value);
  const title = referencedTitle(table, row, column);
  return title ?? (field.type === "bytes" ? toText(field, value) : displayText(field, value));
}
