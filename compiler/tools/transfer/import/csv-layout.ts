import { parse, type Options } from "csv-parse/sync";
import type { FormColumn, FormModel } from "../../../../runtime/for-compiler.js";
import type { ImportOptions } from "../formats.js";
import { needsQuotes, undefuse } from "../spreadsheet-text.js";
import type { Naming } from "./cells.js";
import { FileError } from "./file-error.js";
import { Headings } from "./header.js";
import { LONGEST_ROW } from "./row-reader.js";

const DELIMITERS = [",", ";", "\t", "|"];
const MOST_LINES_ABOVE_HEADER = 30;
const NO_TITLE = /^(?:"?sep=.)?[\s,;|"]*$/is;

export interface CsvLayout {
  readonly delimiter: string;
  /** Counted from 1. What is above it is a title. */
  readonly headerLine: number;
  /** Something above the header is more than blank cells or Excel's `sep=` line. */
  readonly hasTitle: boolean;
  readonly columns: readonly (FormColumn | undefined)[];
  readonly headings: readonly string[];
  readonly namings: readonly (Naming | undefined)[];
  /** Its writer quotes every cell, so `""` says no more than an empty cell does. */
  readonly quotesAll: boolean;
}

export interface Cell {
  readonly text: string;
  readonly isQuoted: boolean;
}

export function parserOptions(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: ["\r\n", "\n", "\r"],
    relax_column_count: true,
    relax_quotes: true,
    trim: true,
    max_record_size: LONGEST_ROW,
  };
}

/** The first row of `text`, with what was in quotes. Asking that of every row would be slow. */
export function cellsOf(text: string, delimiter: string): Cell[] {
  const cast = (value: string, { quoting }: { quoting: boolean }): Cell => ({
    text: value,
    isQuoted: quoting,
  });
  const options = { ...parserOptions(delimiter), to: 1, skip_records_with_error: true, cast };
  return (parse(text, options)[0] ?? []) as unknown as Cell[];
}

/** The header is the line, and the delimiter the one, that name the most fields. */
export function findLayout(head: string, model: FormModel, options: ImportOptions): CsvLayout {
  const known = new Headings(model);
  const lines = head.split(/(?<=\n|\r(?!\n))/);
  const delimiters =
    options.delimiter === undefined ? DELIMITERS : [delimiterNamed(options.delimiter)];
  let best: { delimiter: string; headerLine: number; cells: Cell[]; score: number } | undefined;
  for (let above = 0; above < Math.min(lines.length, MOST_LINES_ABOVE_HEADER); above++) {
    for (const delimiter of delimiters) {
      const cells = cellsOf(lines.slice(above).join(""), delimiter);
      const score = new Set(cells.flatMap(({ text }) => known.find(undefuse(text)) ?? [])).size;
      if (score > (best?.score ?? 0)) best = { delimiter, headerLine: above + 1, cells, score };
    }
    // No title names two fields, and a row further down that does is data.
    if (best && best.score > 1) break;
  }
  if (!best) {
    const names = model.columns.map(({ name }) => name).join(", ");
    throw new FileError(
      `No line at the top names a field of ${model.form.name}. Add a header with some of: ${names}.`,
    );
  }
  const { delimiter, headerLine, cells } = best;
  const headings = cells.map(({ text }) => undefuse(text));
  const columns = known.read(headings, headerLine, options.ignoreUnknown === true);
  return {
    delimiter,
    headerLine,
    hasTitle: lines.slice(0, headerLine - 1).some((line) => !NO_TITLE.test(line)),
    headings,
    columns,
    namings: columns.map((column, at) => column && known.namingUnder(headings[at] ?? "", column)),
    quotesAll: cells.some(({ text, isQuoted }) => isQuoted && !needsQuotes(text)),
  };
}

function delimiterNamed(name: string): string {
  const delimiter = name === "tab" || name === "\\t" ? "\t" : name;
  if (/^[^"\r\n]$/u.test(delimiter)) return delimiter;
  throw new FileError('--delimiter must be one character, or "tab".');
}
