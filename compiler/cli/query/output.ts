import stringWidth from "fast-string-width";
import { toHex } from "../../../runtime/for-compiler.js";
import { printable } from "../../diagnostics/excerpt.js";
import { csvCell, defuse } from "../../tools/transfer/spreadsheet-text.js";
import { countOf } from "../../util/wording.js";
import { note } from "../terminal.js";

export type Outcome = { readonly count: number } | Table;

interface Table {
  readonly columns: readonly string[];
  readonly cells: readonly (readonly unknown[])[];
  /** The result in its own shape. */
  readonly json: unknown;
}

const NUMBER = /^-?\d+(\.\d+)?(e[+-]\d+)?$/;

/** Rows go out as they are stored: unlike a message, they are not searched for passwords. */
export function printOutcome(outcome: Outcome, format: "table" | "csv" | "json"): void {
  const write = (text: string): unknown => process.stdout.write(text);
  if (format === "json") write(`${toJson("count" in outcome ? outcome.count : outcome.json, 2)}\n`);
  else if ("count" in outcome) write(`${countOf(outcome.count, "row")} changed\n`);
  else if (format === "csv") write(csvOf(outcome));
  else {
    write(tableOf(outcome));
    note(countOf(outcome.cells.length, "row"));
  }
}

function toJson(value: unknown, indent?: number): string {
  const plain = (_: string, item: unknown): unknown =>
    typeof item === "bigint" || item instanceof Uint8Array ? textOf(item) : item;
  return JSON.stringify(value, plain, indent);
}

function textOf(value: unknown): string {
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Uint8Array) return toHex(value);
  return typeof value === "object" ? toJson(value) : String(value);
}

function csvOf({ columns, cells }: Table): string {
  const cellOf = (value: unknown): string => {
    if (value === null) return "";
    const text = textOf(value);
    return NUMBER.test(text) ? text : csvCell(defuse(text));
  };
  return [columns, ...cells].map((row) => `${row.map(cellOf).join(",")}\r\n`).join("");
}

function tableOf({ columns, cells }: Table): string {
  const rows = [columns, ...cells].map((row) =>
    row.map((value) => (value === null ? "NULL" : printable(textOf(value)))),
  );
  const widths = columns.map((_, at) =>
    rows.reduce((widest, row) => Math.max(widest, stringWidth(row[at]!)), 0),
  );
  const numeric = columns.map((_, at) =>
    cells.every((row) => row[at] === null || NUMBER.test(textOf(row[at]))),
  );
  rows.splice(
    1,
    0,
    widths.map((width) => "-".repeat(width)),
  );
  const padded = (text: string, at: number): string => {
    const space = " ".repeat(widths[at]! - stringWidth(text));
    return numeric[at] ? space + text : text + space;
  };
  return rows.map((row) => `${row.map(padded).join("  ").trimEnd()}\n`).join("");
}
