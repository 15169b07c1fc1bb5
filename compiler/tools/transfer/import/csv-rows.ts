import { pipeline, Readable } from "node:stream";
import { CsvError, parse } from "csv-parse";
import {
  setAt,
  valueAt,
  type FormMember,
  type FormModel,
  type PlainRow,
} from "../../../../runtime/for-compiler.js";
import { NULL_MARK, undefuse } from "../spreadsheet-text.js";
import { ReadRow, standsForNull } from "./cells.js";
import type { Conventions } from "./conventions.js";
import { cellsOf, findLayout, parserOptions, type CsvLayout } from "./csv-layout.js";
import { countLineEnds, FileError } from "./file-error.js";
import { ROW_TOO_LONG, type RowReader } from "./row-reader.js";

interface CsvRecord {
  readonly line: number;
  readonly record: string[];
  readonly raw: string;
}

/** A blank cell is null. */
type Cells = readonly (string | null)[];

export function csvReader(head: string, model: FormModel, conventions: Conventions): RowReader {
  const layout = findLayout(head, model, conventions.options);
  if (layout.delimiter === ";") conventions.usualMark = "comma";
  if (layout.hasTitle) {
    conventions.notes.add(
      `The header is on line ${layout.headerLine}. What is above it was passed over.`,
    );
  }
  return async function* (chunks) {
    for await (const { line, record, raw } of records(chunks, layout)) {
      if (record.some((text) => swallowsRows(text, raw))) throw unclosedQuote(line);
      if (line === layout.headerLine) continue;
      const cells = withNulls(record, raw, layout);
      const isEmpty = record.every((text, at) => text === "" && cells[at] === null);
      if (!isEmpty)
        yield () => readRow(new ReadRow(line, raw.length), cells, layout, model, conventions);
    }
  };
}

async function* records(
  chunks: AsyncIterable<string>,
  { delimiter, headerLine }: CsvLayout,
): AsyncGenerator<CsvRecord, void> {
  let nextLine = headerLine;
  const numbered = ({ record, raw }: Omit<CsvRecord, "line">): CsvRecord => {
    const line = nextLine;
    nextLine += Math.max(1, countLineEnds(raw));
    return { line, record, raw };
  };
  const parser = parse({ ...parserOptions(delimiter), raw: true, on_record: numbered as never });
  try {
    // A failure of either stream reaches the loop through the parser.
    yield* pipeline(Readable.from(fromLine(chunks, headerLine)), parser, () => {});
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    if (error.code.includes("QUOTE")) throw unclosedQuote(nextLine);
    throw new FileError(`Line ${nextLine}: ${ROW_TOO_LONG}. Is a quote not closed?`);
  }
}

function unclosedQuote(line: number): FileError {
  return new FileError(
    `Line ${line}: a quote is not closed, or has text after it. Inside quotes, write " twice.`,
  );
}

/**
 * The parser lets `"Big" Al` through as it stands. So it would a quote that is never closed, with
 * all the rows up to the next one.
 */
function swallowsRows(text: string, raw: string): boolean {
  if (!text.startsWith('"') || !/[\r\n]/.test(text)) return false;
  return !raw.includes(`"${text.replaceAll('"', '""')}"`);
}

/** A title need not be valid CSV, so the parser never sees it. It is within the first chunk. */
async function* fromLine(
  chunks: AsyncIterable<string>,
  line: number,
): AsyncGenerator<string, void> {
  let title: RegExp | undefined = new RegExp(
    `^(?:[^\\r\\n]*(?:\\r\\n|\\r(?!\\n)|\\n)){${line - 1}}`,
  );
  for await (const chunk of chunks) {
    yield title ? chunk.replace(title, "") : chunk;
    title = undefined;
  }
}

function withNulls(record: readonly string[], raw: string, layout: CsvLayout): Cells {
  const isBlank = (text: string): boolean => text === "" || text === NULL_MARK;
  const mayBeQuoted =
    !layout.quotesAll && /(?<!")"(?:\\N)?"(?!")/.test(raw) && record.some(isBlank);
  const cells = mayBeQuoted ? cellsOf(raw, layout.delimiter) : [];
  return record.map((text, at) => (isBlank(text) && !cells[at]?.isQuoted ? null : undefuse(text)));
}

function readRow(
  row: ReadRow,
  cells: Cells,
  { columns, headings, namings }: CsvLayout,
  model: FormModel,
  conventions: Conventions,
): ReadRow {
  // Excel leaves the empty cells at the end of a row out.
  for (const [at, column] of columns.entries()) {
    if (!column || column.field.generated === "always") continue;
    const text = cells[at] ?? null;
    const naming = namings[at];
    if (text === null || standsForNull(column, text)) {
      if (column.field.optional) setAt(row.plain, column.path, null);
    } else if (naming) row.readLater(column, text, naming, conventions);
    else row.readCell(column, text, conventions);
  }
  clearEmptyGroups(model.members, row.plain, columns);
  const isStray = (at: number): boolean =>
    at >= headings.length || (headings[at] === "" && !conventions.options.ignoreUnknown);
  const stray = cells.findIndex((text, at) => text && isStray(at));
  if (stray >= 0) {
    const message = `Cell ${stray + 1} has no heading. Text that holds the delimiter needs quotes.`;
    row.problems.push({ field: "", message });
  }
  return row;
}

/** An optional group whose cells are all blank is null. Gives whether any member has a value. */
function clearEmptyGroups(
  members: readonly FormMember[],
  plain: PlainRow,
  columns: CsvLayout["columns"],
): boolean {
  let hasValue = false;
  for (const member of members) {
    if (member.kind === "column") hasValue ||= valueAt(plain, member.path) != null;
    else if (clearEmptyGroups(member.members, plain, columns)) hasValue = true;
    else if (member.field.optional && isInFile(member, columns)) setAt(plain, member.path, null);
  }
  return hasValue;
}

function isInFile(member: FormMember, columns: CsvLayout["columns"]): boolean {
  return member.kind === "column"
    ? columns.includes(member)
    : member.members.some((each) => isInFile(each, columns));
}
