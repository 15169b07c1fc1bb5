import {
  DecodeError,
  InvalidValue,
  isNumeric,
  paddedInstant,
  plainAt,
  setAt,
  stringifyMarked,
  toText,
  valueAt,
  withUnseen,
  type FormColumn,
  type FormModel,
  type PlainRow,
  type Row,
} from "../../../runtime/for-compiler.js";
import type { Format } from "./formats.js";
import type { AnyQuery } from "./repository.js";
import { csvCell, defuse, NULL_MARK } from "./spreadsheet-text.js";
import type { Table } from "./table.js";

const CHUNK_LENGTH = 1 << 16;

export interface ExportOptions {
  readonly format: Format;
  /** Excel needs a byte-order mark to read CSV as UTF-8. */
  readonly forSpreadsheet?: boolean;
  /** Writes the `@secret` fields too, which the rows must then have. */
  readonly withSecrets?: boolean | undefined;
  readonly onProgress?: (rows: number) => void;
}

interface Writer {
  readonly start: string;
  row(plain: PlainRow, position: number): string;
  readonly end: string;
}

/** With `exact`, stops at a value that an import of the file would not bring back. */
export async function* rowsToExport(query: AnyQuery, exact: boolean): AsyncGenerator<Row, void> {
  try {
    yield* query.stream({ exact });
  } catch (error) {
    if (!(error instanceof DecodeError) || !error.message.endsWith(" exactly.")) throw error;
    const remedy = "`dsmc data export --inexact` writes it as it is read.";
    throw new DecodeError(`${error.message} ${remedy}`, error);
  }
}

/** The text of a file, in pieces, made as fast as they are taken. */
export async function* exportRows(
  { model, secrets }: Table,
  rows: AsyncIterable<Row> | Iterable<Row>,
  options: ExportOptions,
): AsyncGenerator<string, void> {
  const leftOut = options.withSecrets ? [] : secrets;
  const writer = writerFor(
    model.columns.filter(({ name }) => !leftOut.includes(name)),
    options,
  );
  let chunk = writer.start;
  let count = 0;
  for await (const row of rows) {
    chunk += writer.row(wholeRow(model, row, leftOut), count++);
    if (chunk.length < CHUNK_LENGTH) continue;
    yield chunk;
    chunk = "";
    options.onProgress?.(count);
  }
  yield chunk + writer.end;
  options.onProgress?.(count);
}

/** A file holds all of a stored document or time, also what a program does not get of it. */
function wholeRow(model: FormModel, row: Row, leftOut: readonly string[]): PlainRow {
  const plain = model.toPlain(row);
  for (const { field, name, path } of model.columns) {
    const padded = field.type === "datetime" && paddedInstant(valueAt(row, path));
    if (padded) setAt(plain, path, padded);
    const document = field.type === "json" ? valueAt(plain, path) : undefined;
    try {
      if (document != null) setAt(plain, path, withUnseen(document));
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error;
      const details = { model: model.form.name, fields: [name] };
      throw new DecodeError(`${details.model}.${name} ${error.message}.`, details);
    }
  }
  for (const name of leftOut) delete plain[name];
  return plain;
}

function writerFor(columns: readonly FormColumn[], options: ExportOptions): Writer {
  switch (options.format) {
    case "json":
      return {
        start: "[",
        row: (plain, position) => `${position > 0 ? "," : ""}\n  ${stringifyMarked(plain)}`,
        end: "\n]\n",
      };
    case "jsonl":
      return { start: "", row: (plain) => `${stringifyMarked(plain)}\n`, end: "" };
    case "csv": {
      const header = columns.map(({ name }) => csvCell(defuse(name))).join(",");
      return {
        start: `${options.forSpreadsheet ? "\ufeff" : ""}${header}\r\n`,
        row: (plain) => csvLine(columns.map((column) => cellOf(column, plain))),
        end: "",
      };
    }
  }
}

function cellOf(column: FormColumn, row: PlainRow): string {
  const { field } = column;
  const value = plainAt(row, column);
  if (value === null) return "";
  if (field.list) return csvCell(stringifyMarked(value));
  if (field.type === "json") return csvCell(defuse(stringifyMarked(value)));
  return isNumeric(field) ? String(value) : csvCell(defuse(toText(field, value)));
}

/** A row of nothing but nulls would be passed over as an empty one. */
function csvLine(cells: readonly string[]): string {
  return `${cells.every((cell) => cell === "") ? NULL_MARK : ""}${cells.join(",")}\r\n`;
}
